/* Misuses MPI in the way that its argument names. The comments in capitals mark the lines that reports must name. */
#include "faults.h"

static int data[16], result[16];

static void freed_communicator(void)
{
    MPI_Comm comm;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Comm stale = comm;
    MPI_Comm_free(&comm);
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Barrier(stale); /* STALE COMMUNICATOR */
}

static void freed_datatype(void)
{
    MPI_Datatype type;
    MPI_Type_contiguous(2, MPI_INT, &type);
    MPI_Type_commit(&type);
    MPI_Datatype stale = type;
    MPI_Type_free(&type);
    MPI_Type_contiguous(3, MPI_INT, &type);
    MPI_Type_commit(&type);
    MPI_Bcast(data, 1, stale, 0, MPI_COMM_WORLD); /* STALE DATATYPE */
}

static void freed_request(void)
{
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    MPI_Request stale = request;
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Wait(&stale, MPI_STATUS_IGNORE); /* STALE REQUEST */
}

static void other_collective(void)
{
    if (rank == 0)
        MPI_Bcast(data, 1, MPI_INT, 0, MPI_COMM_WORLD); /* ONE BROADCASTS */
    else
        MPI_Reduce(data, result, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD); /* THE REST REDUCE */
}

static void other_root(void)
{
    MPI_Bcast(data, 1, MPI_INT, rank, MPI_COMM_WORLD); /* EACH IS ROOT */
}

static void other_operation(void)
{
    MPI_Allreduce(data, result, 1, MPI_INT, rank == 0 ? MPI_MIN : MPI_MAX, MPI_COMM_WORLD); /* MIN OR MAX */
}

static void lonely_barrier(void)
{
    MPI_Request request;
    if (rank == 0) {
        MPI_Ibarrier(MPI_COMM_WORLD, &request); /* STARTS ALONE */
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

static void early_copy(void)
{
    MPI_Comm comm;
    MPI_Request request;
    MPI_Comm_idup(MPI_COMM_WORLD, &comm, &request);
    if (rank == 1)
        MPI_Send(data, 1, MPI_INT, 0, 0, comm); /* TOO EARLY */
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (rank == 0)
        MPI_Recv(result, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void stuck_requests(void)
{
    MPI_Request requests[3];
    MPI_Isendrecv(data, 1, MPI_INT, rank, 4, result, 1, MPI_INT, rank, 5, MPI_COMM_WORLD, &requests[0]); /* TWO TAGS */
    MPI_Psend_init(data, 2, 1, MPI_INT, rank, 0, MPI_COMM_WORLD, MPI_INFO_NULL, &requests[1]);
    MPI_Start(&requests[1]); /* HALF READY */
    MPI_Pready(0, requests[1]);
    MPI_Grequest_start(NULL, NULL, NULL, NULL, &requests[2]); /* NEVER COMPLETED */
    MPI_Waitall(3, requests, MPI_STATUSES_IGNORE);
}

static void other_type(void)
{
    if (rank == 0)
        MPI_Send(data, 2, MPI_INT, 1, 0, MPI_COMM_WORLD); /* SENDS INTEGERS */
    if (rank == 1)
        MPI_Recv(data, 2, MPI_FLOAT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); /* WANTS FLOATS */
}

static MPI_Datatype pair_of(MPI_Datatype first, MPI_Datatype second)
{
    MPI_Datatype pair;
    MPI_Type_create_struct(2, (int[]){1, 1}, (MPI_Aint[]){0, 8}, (MPI_Datatype[]){first, second}, &pair);
    MPI_Type_commit(&pair);
    return pair;
}

static void other_field(void)
{
    MPI_Datatype pair = pair_of(MPI_DOUBLE, rank == 0 ? MPI_INT : MPI_FLOAT);
    MPI_Bcast(data, 2, pair, 0, MPI_COMM_WORLD); /* FIELDS DIFFER */
    MPI_Type_free(&pair);
}

static void changed_send(void)
{
    MPI_Request request;
    MPI_Isend(data, 4, MPI_INT, rank, 0, MPI_COMM_WORLD, &request); /* SEND IN FLIGHT */
    data[3]++;
    MPI_Recv(result, 4, MPI_INT, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void changed_operand(void)
{
    MPI_Request request;
    MPI_Iallreduce(data, result, 4, MPI_INT, MPI_SUM, MPI_COMM_WORLD, &request); /* SUM IN FLIGHT */
    data[3]++;
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void one_buffer(void)
{
    MPI_Allreduce(data, data, 4, MPI_INT, MPI_SUM, MPI_COMM_WORLD); /* ONE BUFFER */
}

static void leak(void)
{
    MPI_Comm comm;
    MPI_Request request;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm); /* KEPT COMMUNICATOR */
    if (rank == 1)
        MPI_Recv_init(data, 1, MPI_INT, 0, 0, comm, &request); /* KEPT REQUEST */
}

/* The signatures agree though the layouts differ, and what changes in flight is a gap of the datatype. */
static void stuck_flush(void)
{
    static char message[100000];
    MPI_Buffer_attach(MPI_BUFFER_AUTOMATIC, 0);
    MPI_Bsend(message, sizeof message, MPI_CHAR, 0, 8, MPI_COMM_WORLD); /* STAYS IN THE BUFFER */
    MPI_Buffer_flush();
}

static void nothing(void)
{
    MPI_Datatype pair = pair_of(MPI_INT, MPI_INT);
    MPI_Request request;
    MPI_Isend(data, 1, pair, rank, 0, MPI_COMM_WORLD, &request);
    MPI_Type_free(&pair);
    data[1]++;
    MPI_Recv(result, 5, MPI_INT, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

const struct fault FAULTS[] = {
    FAULT(freed_communicator),
    FAULT(freed_datatype),
    FAULT(freed_request),
    FAULT(other_collective),
    FAULT(other_root),
    FAULT(other_operation),
    FAULT(lonely_barrier),
    FAULT(early_copy),
    FAULT(stuck_requests),
    FAULT(stuck_flush),
    FAULT(other_type),
    FAULT(other_field),
    FAULT(changed_send),
    FAULT(changed_operand),
    FAULT(one_buffer),
    FAULT(leak),
    FAULT(nothing),
    {0},
};
