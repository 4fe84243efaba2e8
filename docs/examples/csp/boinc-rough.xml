<?xml version="1.0"?>
<!-- At its share, a task of "waves" would take 96 hours, and may take 36. The server of "beams" is often off. -->
<platform version="4.1">
  <actor host="campus" function="server">
    <argument value="waves"/> <argument value="86.4e12"/> <argument value="1.5"/>
  </actor>
  <actor host="campus" function="server">
    <argument value="signals"/> <argument value="5.4e12"/> <argument value="4.3"/>
  </actor>
  <actor host="cellar" function="server" on_failure="RESTART">
    <argument value="beams"/> <argument value="3.6e12"/> <argument value="4"/>
  </actor>
  <actor host="home" function="volunteer">
    <argument value="4800"/>
    <argument value="waves"/> <argument value="1"/>
    <argument value="signals"/> <argument value="2"/>
    <argument value="beams"/> <argument value="1"/>
  </actor>
</platform>
