<?xml version="1.0" encoding="UTF-8"?>
<!-- A sortie, a job and a reading in the domain model of AP239 edition 3. -->
<n0:Uos xmlns:n0="https://standards.iso.org/iso/ts/10303/-4439/ed-2/tech/xml-schema/domain_model" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <Header/>
  <DataContainer xsi:type="n0:AP239DataContainer">
    <Activity uid="sortie" xsi:type="n0:ActualActivity">
      <ActivityType><ExternalOwlClass uidRef="mission"/></ActivityType>
      <Id>
        <Identifier uid="sortie-id" id="SORTIE-17" idRoleRef="activity-id" idContextRef="firm"/>
        <Identifier uid="sortie-revision" id="2" idRoleRef="version"/>
      </Id>
      <ActualEndDate>2024-03-04T12:00:00+01:00</ActualEndDate>
      <ActualStartDate>2024-03-04T09:30:00Z</ActualStartDate>
    </Activity>
    <Activity uid="job" xsi:type="n0:ActualActivity">
      <ActivityType><ExternalOwlClass uidRef="repair"/></ActivityType>
      <Id id="JOB-31"/>
      <ActualStartDate>2024-03-20T08:00:00Z</ActualStartDate>
    </Activity>
    <PersonOrganizationInPosition uid="holder">
      <PersonOrganization><Organization uid="firm"><Id id="Northfield Aero"/><Position uid="office"/></Organization></PersonOrganization>
      <Position uidRef="office"/>
    </PersonOrganizationInPosition>
    <IndividualPart uid="aircraft">
      <Id><Identifier uid="aircraft-id" id="SN-1042" idRoleRef="serial" idContextRef="firm"/></Id>
      <Versions>
        <IndividualPartVersion uid="built" xsi:type="n0:RealizedIndividualPart">
          <Views>
            <IndividualPartView uid="view">
              <InitialContext uidRef="context"/>
              <PropertyValueAssignment uid="reading">
                <Id><Identifier uid="reading-id" id="KM-03" idRoleRef="any-id" idContextRef="firm"/></Id>
                <Role><ExternalOwlClass uidRef="total"/></Role>
                <DateTimeAssignment uid="read-at"><AssignedDate>2024-03-31T17:00:00Z</AssignedDate></DateTimeAssignment>
                <PersonOrganizationAssignment uid="read-by"><AssignedPersonOrganization uidRef="firm"/></PersonOrganizationAssignment>
                <AssignedPropertyValues>
                  <PropertyValue uid="number" xsi:type="n0:NumericalValue">
                    <Definition uidRef="distance"/>
                    <Unit uidRef="km"/>
                    <ValueComponent>1204.5</ValueComponent>
                  </PropertyValue>
                </AssignedPropertyValues>
              </PropertyValueAssignment>
            </IndividualPartView>
          </Views>
          <ActivityAssignment uid="flown"><Role><ExternalOwlClass uidRef="usage"/></Role><AssignedActivity uidRef="sortie"/></ActivityAssignment>
          <ActivityAssignment uid="worked-on"><Role><ExternalOwlClass uidRef="input"/></Role><AssignedActivity uidRef="job"/></ActivityAssignment>
        </IndividualPartVersion>
      </Versions>
    </IndividualPart>
    <ViewContext uid="context">
      <ApplicationDomain><ProxyString>support</ProxyString></ApplicationDomain>
      <LifeCycleStage><ProxyString>in service</ProxyString></LifeCycleStage>
    </ViewContext>
    <PropertyDefinition uid="distance"/>
    <Unit uid="km"><Name><ExternalOwlObject uidRef="metre"/></Name><Prefix><ClassString>kilo</ClassString></Prefix></Unit>
    <ExternalOwlObject uid="metre"><Individual>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c8e2ef70-079b-0136-76e7-00ff90f87e13</Individual></ExternalOwlObject>
    <ExternalOwlClass uid="total"><Class>urn:plcs:rdl:uk_defence#Cumulative_product_usage</Class></ExternalOwlClass>
    <!-- activity identifier -->
    <ExternalOwlClass uid="activity-id"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7da4a40-079b-0136-74f2-00ff90f87e13</Class></ExternalOwlClass>
    <!-- individual part identifier -->
    <ExternalOwlClass uid="serial"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7f48370-079b-0136-75c9-00ff90f87e13</Class></ExternalOwlClass>
    <!-- actual mission -->
    <ExternalOwlClass uid="mission"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7dcabe1-079b-0136-74fb-00ff90f87e13</Class></ExternalOwlClass>
    <!-- actual overhaul activity -->
    <ExternalOwlClass uid="repair"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7dcabe1-079b-0136-74fc-00ff90f87e13</Class></ExternalOwlClass>
    <!-- product usage -->
    <ExternalOwlClass uid="usage"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7f6e5d1-079b-0136-75d0-00ff90f87e13</Class></ExternalOwlClass>
    <!-- activity input -->
    <ExternalOwlClass uid="input"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c7da4a41-079b-0136-74f2-00ff90f87e13</Class></ExternalOwlClass>
    <!-- version identifier -->
    <ExternalOwlClass uid="version"><Class>http://standards.iso.org/iso/10303/tech/refdata/core_rd#c8111fc1-079b-0136-76b4-00ff90f87e13</Class></ExternalOwlClass>
    <!-- identifier -->
    <ExternalOwlClass uid="any-id"><Class>http://standards.iso.org/iso/10303/tech/refdata/core#a1967580-130a-0135-b552-598f1b1392ae</Class></ExternalOwlClass>
  </DataContainer>
</n0:Uos>
