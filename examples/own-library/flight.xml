<?xml version="1.0" encoding="UTF-8"?>
<!-- One flight, as PLCSlib's ActualProductUsage. Its classes are those of northfield.ttl. -->
<plcs:PlcsDataContainer xmlns:plcs="http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm">
  <ActivityActual uid="flight">
    <Id><Identifier uid="flight-id" id="M-2024-0117" idRoleRef="mission" idContextRef="operator"/></Id>
    <DateTimeAssignment uid="flight-start">
      <ClassifiedAs><Classification classRef="take-off"/></ClassifiedAs>
      <AssignedDate>2024-03-04T07:45:00Z</AssignedDate>
    </DateTimeAssignment>
  </ActivityActual>
  <ProductAsIndividual uid="airframe">
    <Id><Identifier id="NF-07" idRoleRef="airframe-number" idContextRef="operator"/></Id>
    <ActivityAssignment uid="flight-of-airframe">
      <ClassifiedAs><Classification classRef="flown"/></ClassifiedAs>
      <AssignedActivity uidRef="flight"/>
    </ActivityAssignment>
  </ProductAsIndividual>
  <Organization uid="operator">
    <Id><Identifier id="Northfield Aero" idRoleRef="name"/></Id>
  </Organization>
  <ExternalOwlClass uid="mission"><Class>urn:plcs:rdl:northfield#Mission_reference</Class></ExternalOwlClass>
  <ExternalOwlClass uid="take-off"><Class>urn:plcs:rdl:northfield#Take_off</Class></ExternalOwlClass>
  <ExternalOwlClass uid="airframe-number"><Class>urn:plcs:rdl:northfield#Airframe_number</Class></ExternalOwlClass>
  <ExternalOwlClass uid="flown"><Class>urn:plcs:rdl:northfield#Flown_by_airframe</Class></ExternalOwlClass>
  <ExternalOwlClass uid="name"><Class>urn:plcs:rdl:std#Organization_name</Class></ExternalOwlClass>
</plcs:PlcsDataContainer>
