<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- One switch of Gigabit Ethernet
     The switch never blocks.
     The figures are typical of the kind, and were not measured on a machine. -->
<platform version="4.1">
  <cluster id="gigabit" prefix="node-" suffix="" radical="0-255" speed="10Gf" core="8"
           bw="1Gbps" lat="25us" loopback_bw="5GBps" loopback_lat="200ns"/>
</platform>
