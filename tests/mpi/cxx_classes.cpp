/* The MPI:: classes: messages, datatypes, collectives, groups, communicators and topologies.
 * Ranks: 3 1 8 */
#include "check.h"

#include <complex>
#include <string>
#include <vector>

static MPI::Intracomm &world = MPI::COMM_WORLD;
static int left, right;

static void blocking_messages()
{
    char space[sizeof rank + MPI::BSEND_OVERHEAD];
    MPI::Attach_buffer(space, sizeof space);
    world.Bsend(&rank, 1, MPI::INT, right, 7);
    MPI::Status status;
    world.Probe(MPI::ANY_SOURCE, MPI::ANY_TAG, status);
    CHECK(status.Get_source() == left && status.Get_tag() == 7 && status.Get_count(MPI::INT) == 1);
    CHECK(world.Iprobe(left, 7) && !world.Iprobe(left, 8));
    int value = -1;
    world.Recv(&value, 1, MPI::INT, left, 7);
    CHECK(value == left);
    void *detached = NULL;
    CHECK(MPI::Detach_buffer(detached) == (int)sizeof space && detached == space);
    world.Barrier();
    world.Sendrecv_replace(&value, 1, MPI::INT, left, 7, right, 7, status);
    const MPI_Status &in_c = status;
    CHECK(value == rank && in_c.MPI_SOURCE == right);
}

static void requests()
{
    int value = -1;
    MPI::Request pending[] = {world.Issend(&rank, 1, MPI::INT, right, 1), world.Irecv(&value, 1, MPI::INT, left, 1)};
    MPI::Status statuses[2];
    MPI::Request::Waitall(2, pending, statuses);
    CHECK(value == left && statuses[1].Get_source() == left && pending[1] == MPI::REQUEST_NULL);
    CHECK(MPI::Request::Waitany(2, pending) == MPI::UNDEFINED);

    MPI::Prequest kept[] = {world.Send_init(&rank, 1, MPI::INT, left, 2),
                            world.Recv_init(&value, 1, MPI::INT, right, 2)};
    MPI::Prequest::Startall(2, kept);
    int indices[2];
    for (int done = 0; done < 2;)
        done += MPI::Request::Testsome(2, kept, indices);
    CHECK(value == right && kept[0] != MPI::REQUEST_NULL);
    kept[0].Free();
    kept[1].Free();

    MPI::Request unmatched = world.Irecv(&value, 1, MPI::INT, left, 3);
    CHECK(!unmatched.Test());
    unmatched.Cancel();
    unmatched.Wait(statuses[0]);
    CHECK(statuses[0].Is_cancelled());
}

static void datatypes()
{
    struct Sample {
        bool valid;
        std::complex<double> value;
    } sent = {true, std::complex<double>(1, rank)}, got = {false, 0};
    const int lengths[] = {1, 1};
    const MPI::Aint offsets[] = {0, MPI::Get_address(&sent.value) - MPI::Get_address(&sent)};
    const MPI::Datatype members[] = {MPI::BOOL, MPI::DOUBLE_COMPLEX};
    MPI::Datatype type = MPI::Datatype::Create_struct(2, lengths, offsets, members);
    type.Commit();
    CHECK(type.Get_size() == 17);
    world.Sendrecv(&sent, 1, type, right, 0, &got, 1, type, left, 0);
    CHECK(got.valid && got.value.imag() == left);

    std::vector<char> packed(type.Pack_size(1, world));
    int position = 0;
    type.Pack(&sent, 1, &packed[0], (int)packed.size(), position, world);
    position = 0;
    type.Unpack(&packed[0], (int)packed.size(), &got, 1, position, world);
    CHECK(got.value == sent.value);

    int integers[3];
    MPI::Aint addresses[2];
    MPI::Datatype parts[2];
    type.Get_contents(3, 2, 2, integers, addresses, parts);
    CHECK(parts[0] == MPI::BOOL && parts[1] == MPI::DOUBLE_COMPLEX);
    type.Free();
    CHECK(type == MPI::DATATYPE_NULL);
}

static void collectives()
{
    int sum = rank;
    world.Allreduce(MPI::IN_PLACE, &sum, 1, MPI::INT, MPI::SUM);
    CHECK(sum == size * (size - 1) / 2);
    world.Scan(&rank, &sum, 1, MPI::INT, MPI::SUM);
    CHECK(sum == rank * (rank + 1) / 2);
    world.Bcast(&sum, 1, MPI::INT, 0);
    CHECK(sum == 0);

    std::vector<int> ranks(size), got(size), ones(size, 1), offsets(size);
    world.Allgather(&rank, 1, MPI::INT, &ranks[0], 1, MPI::INT);
    for (int i = 0; i < size; i++)
        offsets[i] = i * (int)sizeof(int);
    std::vector<MPI::Datatype> types(size, MPI::INT);
    world.Alltoallw(&ranks[0], &ones[0], &offsets[0], &types[0], &got[0], &ones[0], &offsets[0], &types[0]);
    CHECK(got == std::vector<int>(size, rank));
}

static void groups_and_communicators()
{
    MPI::Group all = world.Get_group();
    const int first_only[][3] = {{0, 0, 1}};
    MPI::Group first = all.Range_incl(1, first_only);
    CHECK(MPI::Group::Compare(MPI::Group::Difference(first, all), MPI::GROUP_EMPTY) == MPI::IDENT);
    MPI::Intracomm alone = world.Create(first);
    CHECK((alone == MPI::COMM_NULL) == (rank != 0));
    first.Free();
    all.Free();

    MPI_Comm in_c = world.Split(rank % 2, rank);
    MPI::Intracomm half = in_c;
    CHECK(half.Get_rank() == rank / 2 && half != world);
    if (size > 1) {
        MPI::Intercomm bridge = half.Create_intercomm(0, world, 1 - rank % 2, 5);
        CHECK(bridge.Is_inter() && bridge.Get_remote_size() == size - half.Get_size());
        CHECK(bridge.Merge(rank % 2).Get_size() == size);
    }
    half.Free();
    CHECK(half == MPI::COMM_NULL);
}

static void topologies()
{
    const int dims[] = {size, 1};
    const bool periods[] = {true, false};
    MPI::Cartcomm grid = world.Create_cart(2, dims, periods, false);
    int source, dest;
    grid.Shift(0, 1, source, dest);
    CHECK(source == left && dest == right);
    int got_dims[2], coords[2];
    bool got_periods[2];
    grid.Get_topo(2, got_dims, got_periods, coords);
    CHECK(got_periods[0] && !got_periods[1] && grid.Get_cart_rank(coords) == rank);
    CHECK(grid.Sub(periods).Get_size() == size);
    const MPI::Comm &any = grid;
    CHECK(dynamic_cast<MPI::Cartcomm &>(any.Clone()).Get_dim() == 2);

    std::vector<int> index(size), edges(size);
    for (int i = 0; i < size; i++) {
        index[i] = i + 1;
        edges[i] = (i + 1) % size;
    }
    MPI::Graphcomm ring = world.Create_graph(size, &index[0], &edges[0], false);
    ring.Get_neighbors(rank, 1, &dest);
    CHECK(ring.Get_topology() == MPI::GRAPH && dest == right);
}

static void info()
{
    MPI::Info hints = MPI::Info::Create();
    hints.Set("colour", "green");
    char value[8];
    CHECK(hints.Get("colour", 7, value) && std::string(value) == "green" && !hints.Get("shape", 7, value));
    hints.Free();
    CHECK(hints == MPI::INFO_NULL);
}

static void files()
{
    int amode = MPI::MODE_CREATE | MPI::MODE_RDWR | MPI::MODE_DELETE_ON_CLOSE;
    MPI::File file = MPI::File::Open(MPI::COMM_WORLD, "numbers", amode, MPI::INFO_NULL);
    file.Set_view(0, MPI::INT, MPI::INT, "native", MPI::INFO_NULL);
    file.Set_atomicity(true);
    file.Write_ordered(&rank, 1, MPI::INT);
    world.Barrier();
    int found = -1;
    MPI::Status status;
    file.Iread_at(left, &found, 1, MPI::INT).Wait(status);
    CHECK(found == left && status.Get_count(MPI::INT) == 1 && file.Get_size() == 4 * size);
    file.Set_errhandler(MPI::ERRORS_THROW_EXCEPTIONS);
    try {
        file.Seek(-1, MPI_SEEK_SET);
        CHECK(false);
    } catch (MPI::Exception &problem) {
        CHECK(problem.Get_error_class() == MPI::ERR_ARG);
    }
    file.Close();
    CHECK(file == MPI::FILE_NULL);
}

int main(int argc, char **argv)
{
    CHECK(!MPI::Is_initialized());
    MPI::Init(argc, argv);
    rank = world.Get_rank();
    size = world.Get_size();
    left = (rank + size - 1) % size;
    right = (rank + 1) % size;
    void (*const parts[])() = {blocking_messages,        requests,   datatypes, collectives,
                               groups_and_communicators, topologies, info,      files};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        parts[i]();
        world.Barrier();
    }
    return end();
}
