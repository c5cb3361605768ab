<?xml version="1.0"?>
<algebra>
  <basicAlgebra>
    <algName>sample</algName>
    <desc>element names: ["\u2205", "007", "\u003cb\u003e", "a_b%", "\"q\"", "=1+1"]</desc>
    <cardinality>6</cardinality>
    <operations>
      <op>
        <opSymbol>
          <opName>join</opName>
          <arity>2</arity>
        </opSymbol>
        <opTable>
          <intArray>
            <row r="[0]">0,1,2,3,4,5</row>
            <row r="[1]">1,1,2,3,4,5</row>
            <row r="[2]">2,2,2,3,5,5</row>
            <row r="[3]">3,3,3,3,5,5</row>
            <row r="[4]">4,4,5,5,4,5</row>
            <row r="[5]">5,5,5,5,5,5</row>
          </intArray>
        </opTable>
      </op>
      <op>
        <opSymbol>
          <opName>meet</opName>
          <arity>2</arity>
        </opSymbol>
        <opTable>
          <intArray>
            <row r="[0]">0,0,0,0,0,0</row>
            <row r="[1]">0,1,1,1,1,1</row>
            <row r="[2]">0,1,2,2,1,2</row>
            <row r="[3]">0,1,2,3,1,3</row>
            <row r="[4]">0,1,1,1,4,4</row>
            <row r="[5]">0,1,2,3,4,5</row>
          </intArray>
        </opTable>
      </op>
    </operations>
  </basicAlgebra>
</algebra>
