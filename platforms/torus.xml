<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- An 8 x 8 x 8 torus of 40 Gbit/s cables
     Each host has a cable to each of its six neighbours, and there is no switch.
     The figures are typical of the kind, and were not measured on a machine. -->
<platform version="4.1">
  <!-- The default factors, window and acknowledgements are those of TCP, which this network does not use. -->
  <config>
    <prop id="network/model" value="CM02"/>
    <prop id="network/TCP-gamma" value="0"/>
    <prop id="network/crosstraffic" value="0"/>
  </config>
  <cluster id="torus" prefix="node-" suffix="" radical="0-511" speed="20Gf" core="16"
           topology="TORUS" topo_parameters="8,8,8"
           bw="40Gbps" lat="500ns" loopback_bw="10GBps" loopback_lat="200ns"/>
</platform>
