<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A dragonfly of 100 Gbit/s cables, in 8 groups
     A group has 4 chassis of 8 routers, and a router has 4 hosts. Two groups are joined by 16 cables.
     The figures are typical of the kind, and were not measured on a machine. -->
<platform version="4.1">
  <!-- The default factors, window and acknowledgements are those of TCP, which this network does not use. -->
  <config>
    <prop id="network/model" value="CM02"/>
    <prop id="network/TCP-gamma" value="0"/>
    <prop id="network/crosstraffic" value="0"/>
  </config>
  <cluster id="dragonfly" prefix="node-" suffix="" radical="0-1023" speed="40Gf" core="32"
           topology="DRAGONFLY" topo_parameters="8,16;4,2;8,1;4"
           bw="100Gbps" lat="350ns" loopback_bw="20GBps" loopback_lat="200ns"/>
</platform>
