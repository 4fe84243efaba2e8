# `smpi-platform list` shows the first line of each file's first comment.
platformdir = $(pkgdatadir)/platforms
dist_platform_DATA = platforms/dragonfly.xml platforms/gigabit.xml platforms/infiniband.xml platforms/torus.xml
