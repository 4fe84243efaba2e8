<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="c" prefix="n" suffix="" radical="0-1023" speed="10Gf" bw="10Gbps" lat="2us"
           topology="DRAGONFLY" topo_parameters="16,4;1,1;16,1;4"/>
</platform>
