<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes>
   <node id="Zürich"><coordinates><x>8.54</x><y>47.37</y></coordinates></node>
   <node id="Genève"><coordinates><x>6.14</x><y>46.2</y></coordinates></node>
   <node id="Bern"><coordinates><x>7.45</x><y>46.95</y></coordinates></node>
   <node id="Basel"><coordinates><x>7.59</x><y>47.56</y></coordinates></node>
  </nodes>
  <links>
   <link id="L0">
    <source>Zürich</source><target>Bern</target>
    <preInstalledModule><capacity>10000</capacity><cost>0.0</cost></preInstalledModule>
   </link>
   <link id="L1">
    <source>Bern</source><target>Genève</target>
    <preInstalledModule><capacity>2500.5</capacity><cost>0.0</cost></preInstalledModule>
   </link>
   <link id="L2">
    <source>Zürich</source><target>Basel</target>
    <preInstalledModule><capacity>40000</capacity><cost>0.0</cost></preInstalledModule>
   </link>
   <link id="L3">
    <source>Basel</source><target>Bern</target>
    <preInstalledModule><capacity>10000</capacity><cost>0.0</cost></preInstalledModule>
   </link>
   <link id="L4">
    <source>Basel</source><target>Bern</target>
    <preInstalledModule><capacity>10000</capacity><cost>0.0</cost></preInstalledModule>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D0"><source>Zürich</source><target>Genève</target><demandValue>2.5</demandValue></demand>
  <demand id="D1"><source>Genève</source><target>Zürich</target><demandValue>1500</demandValue></demand>
  <demand id="D2"><source>Basel</source><target>Bern</target><demandValue>0.25</demandValue></demand>
 </demands>
</network>
