<platform version="4.1">
<zone id="z" routing="Floyd">
<cluster id="c" prefix="c" suffix=".x" radical="0-3,8" speed="1Gf" bw="1GBps" lat="1us" bb_bw="2GBps" bb_lat="1us" router_id="r" limiter_link="1GBps" loopback_bw="9GBps" loopback_lat="0"/>
<cluster id="t" prefix="t" suffix="" radical="0-5" speed="1Gf" bw="1GBps" lat="1us" topology="TORUS" topo_parameters="3,2"/>
<cluster id="f" prefix="f" suffix="" radical="0-3" speed="1Gf" bw="1GBps" lat="1us" topology="FAT_TREE" topo_parameters="2;2,2;1,2;1,2"/>
<cluster id="d" prefix="d" suffix="" radical="0-7" speed="1Gf" bw="1GBps" lat="1us" topology="DRAGONFLY" topo_parameters="2,1;2,1;2,1;1" sharing_policy="SHARED"/>
<link id="l" bandwidth="1GBps" latency="1ms"/>
<zoneRoute src="c" dst="t" gw_src="r" gw_dst="t0"><link_ctn id="l"/></zoneRoute>
<zoneRoute src="t" dst="f" gw_src="t1" gw_dst="f0"><link_ctn id="l"/></zoneRoute>
<zoneRoute src="f" dst="d" gw_src="f1" gw_dst="d0"><link_ctn id="l"/></zoneRoute>
<bypassZoneRoute src="c" dst="d" gw_src="r" gw_dst="d1"><link_ctn id="l"/></bypassZoneRoute>
</zone>
</platform>
