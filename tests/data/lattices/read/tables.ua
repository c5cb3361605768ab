<?xml version="1.0"?>
<algebra>
  <basicAlgebra>
    <algName>kite</algName>
    <cardinality>5</cardinality>
    <operations>
      <op>
        <opSymbol><opName>one</opName><arity>0</arity></opSymbol>
        <opTable><intArray>
          <row>0</row>
        </intArray></opTable>
      </op>
      <op>
        <opSymbol><opName>m</opName><arity>2</arity></opSymbol>
        <opTable><intArray>
          <row r="[0]">0,1,2,3,4</row>
          <row r="[1]">1,1,3,3,4</row>
          <row r="[2]">2,3,2,3,4</row>
          <row r="[3]">3,3,3,3,4</row>
          <row r="[4]">4,4,4,4,4</row>
        </intArray></opTable>
      </op>
      <op>
        <opSymbol><opName>swap</opName><arity>1</arity></opSymbol>
        <opTable><intArray>
          <row>0,2,1,3,4</row>
        </intArray></opTable>
      </op>
      <op>
        <opSymbol><opName>j</opName><arity>2</arity></opSymbol>
        <opTable><intArray>
          <row r="[0]">0,0,0,0,0</row>
          <row r="[1]">0,1,0,1,1</row>
          <row r="[2]">0,0,2,2,2</row>
          <row r="[3]">0,1,2,3,3</row>
          <row r="[4]">0,1,2,3,4</row>
        </intArray></opTable>
      </op>
    </operations>
  </basicAlgebra>
</algebra>
