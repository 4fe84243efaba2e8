/* Uses expat, which all ranks share. Each rank prints how many of its parses ran, and where its buffer is. */
#include <expat.h>
#include <mpi.h>
#include <stdio.h>

static int elements;

static void count_element(void *data, const char *name, const char **attributes)
{
    (void)data, (void)name, (void)attributes;
    elements++;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    XML_Parser parser = XML_ParserCreate(NULL);
    void *buffer = XML_GetBuffer(parser, 4 << 20);
    for (volatile int i = 0; i < 30; i++) {
        XML_ParserReset(parser, NULL);
        XML_SetStartElementHandler(parser, count_element);
        if (XML_Parse(parser, "<a/>", 4, 1) != XML_STATUS_OK)
            return 1;
    }
    printf("%d %p\n", elements, buffer);
    MPI_Barrier(MPI_COMM_WORLD);
    XML_ParserFree(parser);
    MPI_Finalize();
    return 0;
}
