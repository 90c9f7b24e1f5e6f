<?xml version="1.0" encoding="UTF-8"?>
<plcs:PlcsDataContainer
    xmlns:plcs="http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm">
  <ActivityActual uid="sortie">
    <Id><Identifier uid="sortie-id" id="SORTIE-17" idRoleRef="code" idContextRef="operator"/></Id>
    <DateTimeAssignment uid="take-off">
      <ClassifiedAs><Classification classRef="start"/></ClassifiedAs>
      <AssignedDate>2024-03-04T09:30:00Z</AssignedDate>
    </DateTimeAssignment>
    <DateTimeAssignment uid="landing">
      <ClassifiedAs><Classification classRef="end"/></ClassifiedAs>
      <AssignedDate>2024-03-04T11:05:00Z</AssignedDate>
    </DateTimeAssignment>
  </ActivityActual>
  <ProductAsIndividual uid="aircraft">
    <ActivityAssignment uid="flown">
      <ClassifiedAs><Classification classRef="usage"/></ClassifiedAs>
      <AssignedActivity uidRef="sortie"/>
    </ActivityAssignment>
  </ProductAsIndividual>
  <Organization uid="operator"><Id><Identifier id="Northfield Aero" idRoleRef="name"/></Id></Organization>
  <ExternalOwlClass uid="code"><Class>urn:plcs:rdl:std#Activity_identification_code</Class></ExternalOwlClass>
  <ExternalOwlClass uid="name"><Class>urn:plcs:rdl:std#Organization_name</Class></ExternalOwlClass>
  <ExternalOwlClass uid="start"><Class>urn:plcs:rdl:std#Date_actual_start</Class></ExternalOwlClass>
  <ExternalOwlClass uid="end"><Class>urn:plcs:rdl:std#Date_actual_end</Class></ExternalOwlClass>
  <ExternalOwlClass uid="usage"><Class>urn:plcs:rdl:std#Product_usage</Class></ExternalOwlClass>
</plcs:PlcsDataContainer>
