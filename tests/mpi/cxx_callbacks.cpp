/* Operations, attribute callbacks and error handlers with C++ signatures, and errors as exceptions.
 * Ranks: 3 1 8 */
#include "check.h"

static void add(const void *in, void *inout, int count, const MPI::Datatype &type)
{
    CHECK(type == MPI::INT);
    for (int i = 0; i < count; i++)
        static_cast<int *>(inout)[i] += static_cast<const int *>(in)[i];
}

static void keep_first(const void *in, void *inout, int, const MPI::Datatype &)
{
    *static_cast<int *>(inout) = *static_cast<const int *>(in);
}

static void operations()
{
    MPI::Op sum, first;
    /* Making one operation again and again uses nothing up. */
    for (int i = 0; i < 200; i++) {
        sum.Init(add, true);
        sum.Free();
    }
    sum.Init(add, true);
    first.Init(keep_first, false);
    CHECK(sum.Is_commutative() && !first.Is_commutative());
    int mine = rank + 1;
    int result = 0;
    MPI::COMM_WORLD.Allreduce(&mine, &result, 1, MPI::INT, sum);
    CHECK(result == size * (size + 1) / 2);
    MPI::COMM_WORLD.Allreduce(&mine, &result, 1, MPI::INT, first);
    CHECK(result == 1);
    sum.Free();
    first.Free();
}

static int copy_next(const MPI::Comm &old, int, void *, void *in, void *out, bool &flag)
{
    CHECK(old == MPI::COMM_WORLD);
    *static_cast<int **>(out) = static_cast<int *>(in) + 1;
    flag = true;
    return MPI::SUCCESS;
}

template <class Owner> static int count_deletion(Owner &, int, void *, void *deletions)
{
    ++*static_cast<int *>(deletions);
    return MPI::SUCCESS;
}

static void attributes()
{
    int values[2] = {0, 0};
    int deletions = 0;
    int *got = NULL;
    int keyval = MPI::Comm::Create_keyval(copy_next, count_deletion<MPI::Comm>, &deletions);
    MPI::COMM_WORLD.Set_attr(keyval, values);
    MPI::Intracomm copy = MPI::COMM_WORLD.Dup();
    CHECK(copy.Get_attr(keyval, &got) && got == values + 1);
    copy.Free();
    MPI::COMM_WORLD.Delete_attr(keyval);
    MPI::Comm::Free_keyval(keyval);
    CHECK(deletions == 2 && keyval == MPI::KEYVAL_INVALID);

    keyval = MPI::Datatype::Create_keyval(MPI::Datatype::DUP_FN, count_deletion<MPI::Datatype>, &deletions);
    MPI::Datatype pair = MPI::INT.Create_contiguous(2);
    pair.Set_attr(keyval, values);
    MPI::Datatype twin = pair.Dup();
    CHECK(twin.Get_attr(keyval, &got) && got == values);
    twin.Free();
    pair.Free();
    MPI::Datatype::Free_keyval(keyval);
    CHECK(deletions == 4);
}

static int noted_class;

static void note_error(MPI::Comm &comm, int *code, ...)
{
    CHECK(comm.Get_size() == size);
    noted_class = MPI::Get_error_class(*code);
}

static void error_handlers()
{
    MPI::Intracomm comm = MPI::COMM_WORLD.Dup();
    MPI::Errhandler handler = MPI::Comm::Create_errhandler(note_error);
    comm.Set_errhandler(handler);
    handler.Free();
    comm.Call_errhandler(MPI::ERR_TAG);
    CHECK(noted_class == MPI::ERR_TAG);
    comm.Free();
}

static void send_to_nobody()
{
    MPI::COMM_WORLD.Send(&rank, 1, MPI::INT, size, 0);
}

static void raise_error()
{
    MPI::COMM_WORLD.Call_errhandler(MPI::ERR_OTHER);
}

static void receive_too_little()
{
    int values[2] = {0, 0};
    int value;
    MPI::Request send = MPI::COMM_WORLD.Isend(values, 2, MPI::INT, rank, 0);
    MPI::Request receive = MPI::COMM_WORLD.Irecv(&value, 1, MPI::INT, rank, 0);
    send.Wait();
    receive.Wait();
}

static int class_thrown_by(void (*misuse)())
{
    try {
        misuse();
    } catch (MPI::Exception &exception) {
        CHECK(exception.Get_error_string()[0] != '\0');
        return exception.Get_error_class();
    }
    return MPI::SUCCESS;
}

static void exceptions()
{
    MPI::COMM_WORLD.Set_errhandler(MPI::ERRORS_THROW_EXCEPTIONS);
    MPI::Errhandler current = MPI::COMM_WORLD.Get_errhandler();
    CHECK(current == MPI::ERRORS_THROW_EXCEPTIONS);
    current.Free();
    CHECK(class_thrown_by(send_to_nobody) == MPI::ERR_RANK);
    CHECK(!UNDER_SMPI || class_thrown_by(raise_error) == MPI::ERR_OTHER);
    CHECK(!UNDER_SMPI || class_thrown_by(receive_too_little) == MPI::ERR_TRUNCATE);
    MPI::COMM_WORLD.Barrier();
    MPI::COMM_WORLD.Set_errhandler(MPI::ERRORS_RETURN);
    CHECK(class_thrown_by(send_to_nobody) == MPI::SUCCESS);
}

int main()
{
    MPI::Init();
    rank = MPI::COMM_WORLD.Get_rank();
    size = MPI::COMM_WORLD.Get_size();
    operations();
    attributes();
    error_handlers();
    exceptions();
    return end();
}
