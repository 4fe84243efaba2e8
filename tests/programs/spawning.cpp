// The MPI:: classes spawn two children, which then connect to a port that their parent publishes.
#include <mpi.h>

#include <cstdio>

int main(int argc, char **argv)
{
    char port[MPI::MAX_PORT_NAME];
    MPI::Init(argc, argv);
    MPI::Intercomm family = MPI::Comm::Get_parent();
    MPI::Intercomm connection;
    if (family == MPI::COMM_NULL) {
        const char *commands[] = {argv[0], argv[0]};
        const int counts[] = {1, 1};
        const MPI::Info infos[] = {MPI::INFO_NULL, MPI::INFO_NULL};
        MPI::Open_port(MPI::INFO_NULL, port);
        MPI::Publish_name("parent", MPI::INFO_NULL, port);
        family = MPI::COMM_WORLD.Spawn_multiple(2, commands, MPI::ARGVS_NULL, counts, infos, 0);
        connection = MPI::COMM_WORLD.Accept(port, MPI::INFO_NULL, 0);
        MPI::Unpublish_name("parent", MPI::INFO_NULL, port);
        MPI::Close_port(port);
        std::printf("%d spawned, %d connected\n", family.Get_remote_size(), connection.Get_remote_size());
    } else {
        MPI::Lookup_name("parent", MPI::INFO_NULL, port);
        connection = MPI::COMM_WORLD.Connect(port, MPI::INFO_NULL, 0);
    }
    connection.Disconnect();
    family.Disconnect();
    MPI::Finalize();
}
