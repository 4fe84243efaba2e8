<platform version="4">
<AS id="z" routing="Dijkstra">
<AS id="v" routing="Vivaldi"><peer id="p" speed="1Gf" bw_in="1MBps" bw_out="2MBps" coordinates="0 0 1"/><peer id="q" speed="1Gf" bw_in="1MBps" bw_out="2MBps" coordinates="3 4 2"/></AS>
<AS id="s" routing="Cluster">
<cabinet id="k" prefix="k" suffix="" radical="1-2" speed="1Gf" bw="1GBps" lat="1us"/>
<host id="h" speed="1Gf"/><link id="u" bandwidth="1GBps" latency="0"/><host_link id="h" up="u" down="u"/>
<backbone id="b" bandwidth="1GBps" latency="1us"/>
</AS>
<AS id="n" routing="None"><host id="o" speed="1Gf"/></AS>
<ASroute src="v" dst="s" gw_src="p" gw_dst="h"><link_ctn id="u"/></ASroute>
<ASroute src="s" dst="n" gw_src="k1" gw_dst="o"><link_ctn id="u"/></ASroute>
</AS>
</platform>
