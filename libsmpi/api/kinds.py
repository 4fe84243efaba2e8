"""The kinds of parameter that many chapters of the table use."""

from dataclasses import replace

import fortran_forms as forms
from kind import (Kind, array_of, callbacks, changed_handle, collective_buffer, error_function, handle, handle_kinds,
                  integer, manner, numbers, pointer_to, span, unchecked_handle, unused, wide_integer, wide_result,
                  with_large)

INT = Kind("int {0}", (forms.INTEGER,))
AINT = Kind("MPI_Aint {0}", (forms.AINT,))
COUNT = wide_integer(integer("check_not_negative", "MPI_ERR_COUNT"))
INTS = array_of("const int", forms.INTEGERS)
AINTS = array_of("const MPI_Aint", forms.AINTS)
OUT_AINT = pointer_to("MPI_Aint *{0}", forms.OUT_AINT)
USER_FUNCTION = pointer_to("MPI_User_function *{0}", forms.procedure("MPI_User_function"))

KINDS: dict[str, Kind] = {
    "int": INT,
    "logical": Kind("int {0}", (forms.LOGICAL,)),
    "aint": AINT,
    "narrow_aint": Kind("MPI_Aint {0}", (forms.NARROW_AINT,)),
    "pointer": Kind("void *{0}", (forms.BUFFER,)),
    "const_pointer": Kind("const void *{0}", (forms.BUFFER,)),
    "location": Kind("void *{0}", (forms.LOCATION,)),
    "const_location": Kind("const void *{0}", (forms.LOCATION,)),
    "memory": Kind("void *{0}", (forms.MEMORY,)),
    "const_memory": Kind("const void *{0}", (forms.MEMORY,)),
    "operand": span("", forms.BUFFER),  # its datatype is another buffer's too
    "argc": unused("int *{0}"),
    "argv": unused("char ***{0}"),
    "unused_int": unused("int {0}", forms.INTEGER),
    "unused_logical": unused("int {0}", forms.LOGICAL),
    "unused_ints": unused("const int {0}[]", forms.INTEGERS),
    "unused_logicals": unused("const int {0}[]", forms.LOGICALS),
    "ignored_comm": unused("MPI_Comm {0}", forms.handle("MPI_Comm")),
    "unused_comm": replace(handle("MPI_Comm", "comm", "comm_from_handle"), inner="", argument=""),
    "ellipsis": Kind("...", (), inner="", argument=""),
    "count": COUNT,
    "large_count": COUNT.large or COUNT,
    "block_length": wide_integer(integer("check_not_negative", "MPI_ERR_ARG")),
    "stride": wide_integer(INT),
    "byte_offset": with_large(AINT, "MPI_Count {0}", forms.COUNT),
    "block_lengths": numbers("int", forms.INTEGERS, 'check_lengths("{0}", NUMBERS({0}), {1})'),
    "block_counts": numbers("int", forms.INTEGERS, 'check_pointer("{0}", {0} != NULL)'),
    "offsets": numbers("int", forms.INTEGERS, INTS.check),
    "byte_offsets": numbers("MPI_Aint", forms.AINTS, INTS.check),
    "narrow_byte_offsets": numbers("MPI_Aint", forms.NARROW_AINTS, INTS.check),
    "out_size": wide_result("0"),
    "position": wide_result("{0} ? *{0} : 0"),
    "out_extent": with_large(OUT_AINT, "MPI_Count *{0}", forms.OUT_COUNT),
    # These three are not in mpi.h.
    "width": Kind("", (), inner="bool large", argument="false", large=Kind("", (), "bool large", "true")),
    "manner": Kind("", ()),
    "blocking": Kind("", (), inner="struct manner manner", argument="BLOCKING"),
    "started": manner("MANNER_STARTED"),
    "persistent": manner("MANNER_PERSISTENT"),
    "length": integer("check_not_negative", "MPI_ERR_ARG"),
    "dimensions": integer("check_not_negative", "MPI_ERR_DIMS"),
    "tag": integer("check_not_negative", "MPI_ERR_TAG"),
    "any_tag": integer("check_tag_or_any"),
    "dest": integer("check_destination", "{subject}"),
    "source": integer("check_source", "{subject}"),
    "root": integer("check_root", "{subject}"),
    "text": pointer_to("const char *{0}", forms.TEXT),
    "stripped_text": pointer_to("const char *{0}", forms.STRIPPED_TEXT),
    "key": Kind("const char *{0}", (forms.STRIPPED_TEXT,), check='check_info_key("{0}", {0})'),
    "ints": INTS,
    "logicals": array_of("const int", forms.LOGICALS),
    "aints": AINTS,
    "lengths": Kind("const int {0}[]", (forms.INTEGERS,), check='check_lengths("{0}", NUMBERS({0}), {1})'),
    "ranges": replace(array_of("int", forms.RANGES), public="int {0}[][3]"),
    "out": pointer_to("int *{0}", forms.OUT_INTEGER),
    "out_logical": pointer_to("int *{0}", forms.OUT_LOGICAL),
    "out_index": pointer_to("int *{0}", forms.OUT_INDEX),
    "out_aint": OUT_AINT,
    "out_narrow_aint": pointer_to("MPI_Aint *{0}", forms.OUT_NARROW_AINT),
    "out_count": pointer_to("MPI_Count *{0}", forms.OUT_COUNT),
    "out_text": pointer_to("char *{0}", forms.OUT_TEXT),
    "found_text": pointer_to("char *{0}", forms.FOUND_TEXT),  # {1} is the flag that says whether it was written
    "text_room": pointer_to("int *{0}", forms.TEXT_ROOM),  # C counts the final zero, and Fortran does not
    "sized_text": Kind("char *{0}", (forms.SIZED_TEXT,)),  # {1} says whether it was found, and {2} is its text_room
    "weights": Kind("const int *{0}", (forms.WEIGHTS,)),
    "out_weights": Kind("int *{0}", (forms.WEIGHTS,)),
    "state": Kind("void *{0}", (forms.OUT_AINT,)),  # Fortran's callbacks get the variable itself
    "out_pointer": pointer_to("void *{0}", forms.ANYTHING),
    "any_logical": unused("void *{0}", forms.ANY_LOGICAL),
    "out_any_logical": pointer_to("void *{0}", forms.ANY_LOGICAL),
    "attached_buffer": Kind("void *{0}", (forms.ATTACHED_BUFFER,)),
    "detached_buffer": pointer_to("void *{0}", forms.DETACHED_BUFFER),
    "out_ints": array_of("int", forms.INTEGERS),
    "out_logicals": array_of("int", forms.LOGICALS),
    "out_indices": array_of("int", forms.OUT_INDICES),  # {2} gets the number of them
    "out_aints": array_of("MPI_Aint", forms.AINTS),
    "out_counts": array_of("MPI_Count", forms.COUNTS),
    "out_datatypes": array_of("MPI_Datatype", forms.OUT_DATATYPES),
    "attribute": Kind("void *{0}", (forms.ATTRIBUTE,)),
    "narrow_attribute": Kind("void *{0}", (forms.NARROW_ATTRIBUTE,)),
    "out_attribute": pointer_to("void *{0}", forms.OUT_AINT),
    "out_narrow_attribute": pointer_to("void *{0}", forms.OUT_NARROW_AINT),
    "status": Kind("MPI_Status *{0}", (forms.STATUS,)),
    "statuses": Kind("MPI_Status *{0}", (forms.STATUSES,)),
    "read_status": pointer_to("const MPI_Status *{0}", forms.STATUS),
    "written_status": pointer_to("MPI_Status *{0}", forms.STATUS),
    "fint": Kind("MPI_Fint {0}", ()),
    "read_fints": pointer_to("const MPI_Fint *{0}", forms.INTEGERS),
    "written_fints": pointer_to("MPI_Fint *{0}", forms.INTEGERS),
    "read_f08_status": pointer_to("const MPI_F08_status *{0}", forms.STATUS_OBJECT),
    "written_f08_status": pointer_to("MPI_F08_status *{0}", forms.STATUS_OBJECT),
    "user_function": replace(
        USER_FUNCTION, large=replace(pointer_to("MPI_User_function_c *{0}", forms.procedure("MPI_User_function_c")),
                                     argument="(MPI_User_function *)(void (*)(void)){0}")),
    "comm_error_function": error_function("MPI_Comm_errhandler_function"),
    "comm_callbacks": callbacks("MPI_Comm", narrow=False),
    "narrow_callbacks": callbacks("MPI_Comm", narrow=True),
    "type_callbacks": callbacks("MPI_Type", narrow=False),
    "intracomm": handle("MPI_Comm", "comm", "check_intracomm"),
    "intercomm": handle("MPI_Comm", "comm", "check_intercomm"),
    "cartesian": handle("MPI_Comm", "comm", "check_cartesian"),
    "graph": handle("MPI_Comm", "comm", "check_graph"),
    "distributed_graph": handle("MPI_Comm", "comm", "check_distributed_graph"),
    "neighbourhood": handle("MPI_Comm", "comm", "check_neighbourhood"),
    "hints": replace(unchecked_handle("MPI_Info"), inner="", argument="", check='check_hints("{0}", {0})'),
    "optional_info": handle("MPI_Info", "info", "check_optional_info"),  # NULL for MPI_INFO_NULL
    "optional_comm": handle("MPI_Comm", "comm", "check_optional_comm"),
    "optional_datatype": handle("MPI_Datatype", "datatype", "check_optional_datatype"),
    "changed_datatype": changed_handle("MPI_Datatype", "datatype"),
    "datatypes": Kind("const MPI_Datatype {0}[]", (forms.DATATYPES,), check='check_datatypes("{0}", {0}, {1})'),
    "request": Kind("MPI_Request *{0}", (forms.changed_handle("MPI_Request"),), check='check_requests("{0}", {0}, 1)'),
    "request_value": replace(unchecked_handle("MPI_Request"), check='check_requests("{0}", &{0}, 1)'),
    "requests": Kind(
        "int {0}, MPI_Request {1}[]",
        (forms.INTEGER, forms.REQUESTS),
        argument="{0}, {1}",
        check='check_requests("{1}", {1}, {0})',
    ),
    "message": Kind("MPI_Message *{0}", (forms.changed_handle("MPI_Message"),), check='check_message("{0}", {0})'),
}

KINDS["request_values"] = replace(KINDS["requests"], public="int {0}, const MPI_Request {1}[]",
                                  fortran=(forms.INTEGER, forms.REQUEST_VALUES))

for stem in ("comm", "datatype", "errhandler", "group", "info", "message", "op", "request"):
    KINDS = handle_kinds(stem) | KINDS

for stem in ("query", "free", "cancel"):
    function_type = f"MPI_Grequest_{stem}_function"
    KINDS[stem + "_function"] = Kind(function_type + " *{0}", (forms.procedure(function_type),))

ONE_COUNT = (INT, Kind("MPI_Count {0}", (forms.COUNT,)))
COUNTS = (INTS, array_of("const MPI_Count", forms.COUNTS))
DISPLACEMENTS = (INTS, AINTS)
TYPE = (Kind("MPI_Datatype {0}", (forms.BLOCK_DATATYPE,)),) * 2
TYPES = (array_of("const MPI_Datatype", forms.DATATYPES_BY_RANK),) * 2
ARRAYS = ".irregular = true, .counts = NUMBERS({1}), .displacements = NUMBERS({2}), "
MIXED = ARRAYS + ".mixed = true, .types = {3}"

for direction, const, types_by_neighbour in (("sent", "const ", forms.DATATYPES_BY_DESTINATION),
                                             ("received", "", forms.DATATYPES_BY_SOURCE)):
    KINDS[direction] = span(const)
    KINDS[direction + "_block"] = collective_buffer(const, ".count = {1}, .type = {2}", ONE_COUNT, TYPE)
    KINDS[direction + "_blocks"] = collective_buffer(const, ARRAYS + ".type = {3}", COUNTS, DISPLACEMENTS, TYPE)
    KINDS[direction + "_mixture"] = collective_buffer(const, MIXED, COUNTS, DISPLACEMENTS, TYPES)
    KINDS[direction + "_neighbour_mixture"] = collective_buffer(
        const, MIXED, COUNTS, (AINTS, AINTS), (array_of("const MPI_Datatype", types_by_neighbour),) * 2)
