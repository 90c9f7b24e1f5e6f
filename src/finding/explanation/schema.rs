//! Explains the codes that concern the data model.

use super::text::Explanation;

pub const UNKNOWN_SCHEMA: Explanation = Explanation {
    title: "The schema is not known",
    meaning: "No schema of the name in `FILE_SCHEMA` is built in or given with `--schema`, so only the syntax was \
        checked. A file that names a `urn:plcs:rdl` library is checked as AP239 all the same, with a \
        warning.",
    why: "Without a schema nothing says what the records must hold, so the file cannot be called valid.",
    wrong: &["FILE_SCHEMA(('AP239'));"],
    right: &["FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF'));"],
};

pub const UNKNOWN_ENTITY: Explanation = Explanation {
    title: "No such entity",
    meaning: "The schema has no entity, or XML element, of this name.",
    why: "The receiver cannot make an object of the record, and loses what refers to it.",
    wrong: &["#1=ORGANISATION('K1','Depot');"],
    right: &["#1=ORGANIZATION('K1','Depot');"],
};

pub const ABSTRACT: Explanation = Explanation {
    title: "An entity that cannot stand alone",
    meaning: "The entity is abstract, or a complex instance combines entities that their supertypes keep apart.",
    why: "Only a subtype says what the thing is, and a receiver has no class for the abstract one.",
    wrong: &["#1=PRODUCT('/IGNORE','/IGNORE','/IGNORE');"],
    right: &["#1=PRODUCT_AS_INDIVIDUAL('/IGNORE','/IGNORE','/IGNORE');"],
};

pub const ATTRIBUTE_COUNT: Explanation = Explanation {
    title: "Too few or too many values",
    meaning: "A record does not hold one value for each attribute of its entity. An optional attribute that is \
        unset still takes a `$`.",
    why: "Values are known only by their position, so one that is left out shifts all that follow.",
    wrong: &["#1=ORGANIZATION('Depot');"],
    right: &["#1=ORGANIZATION($,'Depot');"],
};

pub const MISSING_VALUE: Explanation = Explanation {
    title: "A required value is unset",
    meaning: "An attribute or element that the schema requires has no value. Where an assignment carries the \
        value, PLCS writes `'/IGNORE'`.",
    why: "A receiver may rely on every required value, and reject a record without one.",
    wrong: &["#1=ORGANIZATION('/IGNORE',$);"],
    right: &["#1=ORGANIZATION('/IGNORE','/IGNORE');"],
};

pub const WRONG_TYPE: Explanation = Explanation {
    title: "A value of the wrong type",
    meaning: "A value, or the instance that it refers to, is not of the type that the schema gives the attribute.",
    why: "The receiver cannot store it. A reference of the wrong type often points at the neighbour of the \
        record that was meant.",
    wrong: &["#1=CALENDAR_DATE('2024',2,12);"],
    right: &["#1=CALENDAR_DATE(2024,2,12);"],
};

pub const DANGLING_REFERENCE: Explanation = Explanation {
    title: "A reference to nothing",
    meaning: "No record in the file has the name that a reference gives.",
    why: "What the reference stood for is missing from the delivery, often because an export left it out.",
    wrong: &["#1=PERSON('Recorder',$,$,$,$);", "#3=PERSON_IN_ORGANIZATION(#1,#2,'/IGNORE');"],
    right: &[
        "#1=PERSON('Recorder',$,$,$,$);",
        "#2=ORGANIZATION('K1','Depot');",
        "#3=PERSON_IN_ORGANIZATION(#1,#2,'/IGNORE');",
    ],
};

pub const AGGREGATE: Explanation = Explanation {
    title: "A list or set out of bounds",
    meaning: "An aggregate has fewer or more members than the schema allows, or a set holds a member twice.",
    why: "A receiver relies on the bounds, and a repeated member may stand where another was meant.",
    wrong: &["#1=PERSON('Recorder',$,(),$,$);"],
    right: &["#1=PERSON('Recorder',$,$,$,$);"],
};

pub const INVERSE: Explanation = Explanation {
    title: "Too few or too many referrers",
    meaning: "An INVERSE attribute says how many records must refer to this one, and the number is not met.",
    why: "Such a record has no meaning alone: it is left over, or what should use it is missing.",
    wrong: &["#1=REPRESENTATION_CONTEXT('/IGNORE','/IGNORE');"],
    right: &[
        "#1=REPRESENTATION_CONTEXT('/IGNORE','/IGNORE');",
        "#2=STRING_REPRESENTATION_ITEM('/IGNORE','worn');",
        "#3=REPRESENTATION($,'/IGNORE',$,#1,(#2));",
    ],
};

pub const CONSTRAINT: Explanation = Explanation {
    title: "A rule of the schema is broken",
    meaning: "A WHERE rule or a global rule is false. A rule that comes out as UNKNOWN is not broken.",
    why: "Each value may be of the right type while together they contradict each other.",
    wrong: &["#1=TIME_OFFSET(5,$,.EXACT.);"],
    right: &["#1=TIME_OFFSET(5,$,.BEHIND.);"],
};

pub const UNIQUE: Explanation = Explanation {
    title: "A unique value is used twice",
    meaning: "Two instances agree in attributes that a UNIQUE rule of the schema covers. `'/IGNORE'` counts as no \
        value.",
    why: "A receiver that keys on these attributes will merge the two, or refuse the second.",
    wrong: &["#1=LANGUAGE('en',$);", "#2=LANGUAGE('en','GB');"],
    right: &["#1=LANGUAGE('en','GB');"],
};

pub const NOT_CHECKED: Explanation = Explanation {
    title: "A rule could not be evaluated",
    meaning: "A rule of a schema given with `--schema` took too many steps, or could not be run. The fault is \
        usually in the schema.",
    why: "The rule may or may not hold, so the file cannot be called valid.",
    wrong: &["REPEAT WHILE n > 0; total := total + n; END_REPEAT;"],
    right: &["REPEAT WHILE n > 0; total := total + n; n := n - 1; END_REPEAT;"],
};
