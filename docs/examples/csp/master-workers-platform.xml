<?xml version="1.0"?>
<!-- A master's host and five for workers, each of which is named after what goes wrong with it. -->
<platform version="4.1">
  <zone id="office" routing="Full">
    <host id="boss" speed="1Gf"/>
    <host id="steady" speed="1Gf"/>
    <host id="slow" speed="250Mf"/>
    <host id="flaky" speed="1Gf" state_file="master-workers-flaky.txt"/>
    <host id="doomed" speed="1Gf"/>
    <host id="remote" speed="1Gf"/>
    <link id="lan" bandwidth="1Gbps" latency="100us"/>
    <link id="radio" bandwidth="50Mbps" latency="2ms"/>
    <route src="boss" dst="steady"><link_ctn id="lan"/></route>
    <route src="boss" dst="slow"><link_ctn id="lan"/></route>
    <route src="boss" dst="flaky"><link_ctn id="lan"/></route>
    <route src="boss" dst="doomed"><link_ctn id="lan"/></route>
    <route src="boss" dst="remote"><link_ctn id="radio"/></route>
    <!-- A profile may also stand in the platform file. -->
    <trace id="crash">10 0</trace>
    <trace id="storm">
      7 0
      14 1
    </trace>
    <trace_connect kind="HOST_AVAIL" trace="crash" element="doomed"/>
    <trace_connect kind="LINK_AVAIL" trace="storm" element="radio"/>
  </zone>
</platform>
