<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A fat tree of 100 Gbit/s InfiniBand
     32 leaf switches have 32 hosts each, and a cable to each of 32 spine switches: the bisection is full.
     The figures are typical of the kind, and were not measured on a machine. -->
<platform version="4.1">
  <!-- The default factors, window and acknowledgements are those of TCP, which this network does not use. -->
  <config>
    <prop id="network/model" value="CM02"/>
    <prop id="network/TCP-gamma" value="0"/>
    <prop id="network/crosstraffic" value="0"/>
  </config>
  <cluster id="infiniband" prefix="node-" suffix="" radical="0-1023" speed="40Gf" core="32"
           topology="FAT_TREE" topo_parameters="2;32,32;1,32;1,1"
           bw="100Gbps" lat="500ns" loopback_bw="20GBps" loopback_lat="200ns"/>
</platform>
