#!/usr/bin/python3
"""Each rank prints what it gets from objects, arrays, a callback, a wait, and MPI's library opened by name."""

import asyncio
import ctypes
import sys

import numpy
from mpi4py import MPI

world = MPI.COMM_WORLD
left = world.sendrecv({"from": world.rank}, (world.rank + 1) % world.size)
total = numpy.full(3, float(world.rank))
world.Allreduce(MPI.IN_PLACE, total)


def multiply(given, result, datatype):
    numpy.frombuffer(result)[:] *= numpy.frombuffer(given)


product = numpy.array([world.rank + 1.0])
world.Allreduce(MPI.IN_PLACE, product, MPI.Op.Create(multiply))

start = MPI.Wtime()
asyncio.run(asyncio.sleep(100))
slept = round(MPI.Wtime() - start)

ranks = []
for library in [ctypes.CDLL(MPI.__file__), ctypes.CDLL("libmpi.so.40"), ctypes.CDLL(None)]:
    rank = ctypes.c_int(-1)
    library.MPI_Comm_rank(ctypes.byref(ctypes.c_char.in_dll(library, "ompi_mpi_comm_world")), ctypes.byref(rank))
    ranks.append(rank.value)
print(world.rank, left["from"], total[2], product[0], slept, ranks, sys.argv[1:])
