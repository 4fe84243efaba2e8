/* What the classes share: each is its C handle and nothing more, so an array of them is an array of handles.
 * Objects compare through their conversion to that handle. */
#ifndef SMPI_MPICXX_HANDLE_H
#define SMPI_MPICXX_HANDLE_H

namespace MPI
{

/* A predefined object is made from the number in its handle's macro, since a cast to a pointer is not a constant
 * expression. It is then ready before any code runs. C++98 cannot do that, and constructs it first instead. */
#define SMPI_DROP_CAST(type)
#define SMPI_UNWRAP(cast_and_number) SMPI_DROP_CAST cast_and_number
#define SMPI_PREDEFINED(c_handle) detail::Predefined(SMPI_UNWRAP c_handle)

#if __cplusplus >= 201103L
#define SMPI_CONSTEXPR constexpr
#define SMPI_EARLY __attribute__((__unused__))
#else
#define SMPI_CONSTEXPR
#define SMPI_EARLY __attribute__((__unused__, __init_priority__(101)))
#endif

/* An inline variable is left out of a program that does not use it, even without optimization. */
#if __cplusplus >= 201703L
#define SMPI_STORAGE inline
#else
#define SMPI_STORAGE static
#endif

#define SMPI_CONSTANT(type, name, c_handle) SMPI_STORAGE const type name SMPI_EARLY = type(SMPI_PREDEFINED(c_handle))

typedef MPI_Aint Aint;
typedef MPI_Offset Offset;
typedef MPI_Fint Fint;

namespace detail
{

struct Predefined {
    SMPI_CONSTEXPR explicit Predefined(uintptr_t value) : number(value)
    {
    }

    uintptr_t number;
};

template <class C> class Handle
{
  public:
    operator C() const
    {
        return handle;
    }

    /* For C calls that write the handle, or take an array that starts here. */
    C *c_pointer()
    {
        return &handle;
    }

  protected:
    explicit Handle(C c_handle) : handle(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Handle(Predefined which) : number(which.number)
    {
    }

    union {
        C handle;
        uintptr_t number;
    };
};

/* C has ints where C++ has bools. */
class Flags
{
  public:
    Flags(const bool flags[], int count) : ints(new int[count > 0 ? count : 1]())
    {
        for (int i = 0; flags && i < count; i++)
            ints[i] = flags[i];
    }

    ~Flags()
    {
        delete[] ints;
    }

    int *const ints;

  private:
    Flags(const Flags &);
    Flags &operator=(const Flags &);
};

} // namespace detail

/* The type of COMM_NULL, to which every kind of communicator can be set and compared. */
class Comm_Null : public detail::Handle<MPI_Comm>
{
  public:
    Comm_Null() : Handle<MPI_Comm>(MPI_COMM_NULL)
    {
    }

    Comm_Null(MPI_Comm c_handle) : Handle<MPI_Comm>(c_handle)
    {
    }

    SMPI_CONSTEXPR explicit Comm_Null(detail::Predefined which) : Handle<MPI_Comm>(which)
    {
    }
};

SMPI_CONSTANT(Comm_Null, COMM_NULL, MPI_COMM_NULL);

} // namespace MPI

#endif
