<?xml version="1.0"?>
<algebra>
  <subProductAlgebra>
    <algName>kite</algName>
    <cardinality>5</cardinality>
    <universe>
      <productElem>1,1,1</productElem>
      <productElem>1,1,0</productElem>
      <productElem>1,0,1</productElem>
      <productElem>1,0,0</productElem>
      <productElem>0,0,0</productElem>
    </universe>
    <superAlgebra><bigProductAlgebra>
      <powers><intArray>3</intArray></powers>
      <rootFactors><factor>
        <basicAlgebra>
          <algName>two</algName>
          <cardinality>2</cardinality>
          <operations>
            <op>
              <opSymbol><opName>join</opName><arity>2</arity></opSymbol>
              <opTable><intArray>
                <row r="[0]">0,1</row>
                <row r="[1]">1,1</row>
              </intArray></opTable>
            </op>
            <op>
              <opSymbol><opName>meet</opName><arity>2</arity></opSymbol>
              <opTable><intArray>
                <row r="[0]">0,0</row>
                <row r="[1]">0,1</row>
              </intArray></opTable>
            </op>
          </operations>
        </basicAlgebra>
      </factor></rootFactors>
    </bigProductAlgebra></superAlgebra>
  </subProductAlgebra>
</algebra>
