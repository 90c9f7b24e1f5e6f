//! Explains the codes that concern the reference data.

use super::text::Explanation;

pub const UNKNOWN_LIBRARY: Explanation = Explanation {
    title: "The library is not loaded",
    meaning: "No reference data library of this URN is bundled or given with `--rdl`. It is an error where a \
        template constrains one of its classes, and a warning elsewhere.",
    why: "None of the library's classes can be checked, and a receiver without the library cannot tell what \
        they mean.",
    wrong: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:standard',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Owner_of','/IGNORE',#1);",
    ],
    right: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Owner_of','/IGNORE',#1);",
    ],
};

pub const UNKNOWN_CLASS: Explanation = Explanation {
    title: "No such class",
    meaning: "The library has no class of this name; names are case-sensitive. It is an error where a template \
        constrains the class or a slip hides a record from its template, and a warning elsewhere.",
    why: "The class is all that gives an assignment its meaning, so the receiver cannot tell what the data \
        says.",
    wrong: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Organisation_name','/IGNORE',#1);",
    ],
    right: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Organization_name','/IGNORE',#1);",
    ],
};

pub const NOT_A_SUBCLASS: Explanation = Explanation {
    title: "A class that the template does not allow",
    meaning: "The class exists, but is not one that the template allows for this parameter, nor a subclass of one.",
    why: "A receiver looks for an identifier, a date or a unit by its class, and will not find one that is \
        classed as something else.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_work_order(id='WO-1', id_class_name='Part_identification_code',",
        "    org_id='Depot', method='@1', activity_id='DA-1')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_work_order(id='WO-1', id_class_name='Work_order_identification_code',",
        "    org_id='Depot', method='@1', activity_id='DA-1')/",
    ],
};

pub const WRONG_ENTITY: Explanation = Explanation {
    title: "A class on the wrong kind of record",
    meaning: "The class describes another entity than that of the record it is assigned to.",
    why: "It was most likely meant for a record nearby, which now lacks it.",
    wrong: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Identification_code','/IGNORE',#1);",
        "#3=PRODUCT_CONCEPT('/IGNORE','/IGNORE',$,$);",
        "#4=IDENTIFICATION_ASSIGNMENT('AF-200','/IGNORE',$,(#3));",
        "#5=CLASSIFICATION_ASSIGNMENT(#2,(#3),'/IGNORE');",
    ],
    right: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Identification_code','/IGNORE',#1);",
        "#3=PRODUCT_CONCEPT('/IGNORE','/IGNORE',$,$);",
        "#4=IDENTIFICATION_ASSIGNMENT('AF-200','/IGNORE',$,(#3));",
        "#5=CLASSIFICATION_ASSIGNMENT(#2,(#4),'/IGNORE');",
    ],
};

pub const DEPRECATED: Explanation = Explanation {
    title: "A deprecated class",
    meaning: "The library marks the class as deprecated. The examples suppose a library that has replaced \
        `Hangar_visit`.",
    why: "A later edition of the library may drop it, and receivers may no longer look for it.",
    wrong: &["#2=EXTERNAL_CLASS('/IGNORE','Hangar_visit','/IGNORE',#1);"],
    right: &["#2=EXTERNAL_CLASS('/IGNORE','Depot_maintenance','/IGNORE',#1);"],
};

pub const SPELLING: Explanation = Explanation {
    title: "A class written with spaces",
    meaning: "The name differs from that of a class only in its spaces, as the prose of the specifications writes \
        it. The class counts as found.",
    why: "A receiver that compares names exactly will not find the class.",
    wrong: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Date actual start','/IGNORE',#1);",
    ],
    right: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Date_actual_start','/IGNORE',#1);",
    ],
};
