#include "libsmpi/p2p/scrutiny.h"

#include "libsmpi/check/signature.h"
#include "libsmpi/datatype/pack.h"
#include "libsmpi/job/source.h"

/* These are kept beside the messages and requests, which would otherwise be larger in every run. Their types are
 * retained. */
struct record {
    struct span data;
    uint64_t checksum;
    /* Of a receive whose message had other types. */
    struct signature_difference difference;
    int sender;
    void *send_site;
};

static struct map records;

static struct record *take_record(const void *owner)
{
    struct record *record = map_get(&records, (uintptr_t)owner);
    if (record)
        map_remove(&records, (uintptr_t)owner);
    return record;
}

static void free_record(struct record *record)
{
    if (!record)
        return;
    datatype_release(datatype_of(record->data.layout));
    pool_free(record, sizeof *record);
}

/* A cancelled message leaves its record to the next at its address. */
static struct record *add_record(const void *owner, struct span data)
{
    free_record(take_record(owner));
    struct record *record = pool_alloc(sizeof *record);
    *record = (struct record){.data = data};
    object_retain(&datatype_of(data.layout)->object);
    map_add(&records, (uintptr_t)owner, record);
    return record;
}

static uint64_t checksum_of(struct span data)
{
    size_t words = (span_bytes(data) + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    if (words == 0 || span_is_nearly_folded(data))
        return 0;
    uint64_t *packed = xcalloc(words, sizeof *packed);
    span_pack(data, (char *)packed, span_bytes(data));
    uint64_t checksum = 0;
    for (size_t i = 0; i < words; i++)
        checksum = map_mix(checksum, packed[i]);
    free(packed);
    return checksum;
}

void scrutiny_seal(struct request *request, struct span data)
{
    add_record(request, data)->checksum = checksum_of(data);
}

void scrutiny_note_message(const struct message *message, struct span data)
{
    add_record(message, data);
}

void scrutiny_check_message(const struct message *message)
{
    struct record *sent = take_record(message);
    struct span room = message->receive->data;
    struct signature_difference difference;
    size_t bytes = message->bytes < span_bytes(room) ? message->bytes : span_bytes(room);
    if (sent && signatures_differ(sent->data, room, bytes, &difference)) {
        struct record *finding = add_record(message->receive, room);
        finding->difference = difference;
        finding->sender = rank_number(message->sender);
        finding->send_site = message->site;
    }
    free_record(sent);
}

static int judge(const struct request *request, const struct record *record)
{
    if (record->difference.first)
        return error_raise(MPI_ERR_TYPE, "datatype has %s at byte %zu, where rank %d sent %s from %s; make them agree",
                           record->difference.second, record->difference.position, record->sender,
                           record->difference.first, source_of_call(record->send_site));
    if (checksum_of(record->data) != record->checksum)
        return error_raise(MPI_ERR_BUFFER,
                           "the send buffer has changed since the request was started at %s; wait before writing to it",
                           source_of_call(request->site));
    return MPI_SUCCESS;
}

int scrutiny_conclude(struct request *request)
{
    struct record *record = take_record(request);
    int error = record && !request->orphaned ? judge(request, record) : MPI_SUCCESS;
    free_record(record);
    if (error)
        request_blame(request);
    return error;
}
