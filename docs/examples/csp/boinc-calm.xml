<?xml version="1.0"?>
<!-- Three projects of equal share, for 10,000 hours. Tasks take 24, 1.5 and 1 hours, and may take 14, 4.3 and 4 days. -->
<platform version="4.1">
  <actor host="campus" function="server">
    <argument value="waves"/> <argument value="86.4e12"/> <argument value="14"/>
  </actor>
  <actor host="campus" function="server">
    <argument value="signals"/> <argument value="5.4e12"/> <argument value="4.3"/>
  </actor>
  <actor host="campus" function="server">
    <argument value="beams"/> <argument value="3.6e12"/> <argument value="4"/>
  </actor>
  <actor host="home" function="volunteer">
    <argument value="10000"/>
    <argument value="waves"/> <argument value="1"/>
    <argument value="signals"/> <argument value="1"/>
    <argument value="beams"/> <argument value="1"/>
  </actor>
</platform>
