//! Explains the codes that concern the templates.

use super::text::Explanation;

pub const MISSING_PARAMETER: Explanation = Explanation {
    title: "A mandatory part is missing",
    meaning: "A business record lacks something that its template requires, such as its identifier, owner or date. \
        A group that is absent as a whole is one finding.",
    why: "The schema allows the gap, so other tools pass it, but the receiver cannot use the record.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
    ],
};

pub const DUPLICATE_KEY: Explanation = Explanation {
    title: "Two records with one key",
    meaning: "Two business records agree in the template's uniqueness key, such as an identifier, its class and \
        its owner.",
    why: "The receiver will count the same event twice, or overwrite one record with the other.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='13', hour='9', sense='exact')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/representing_activity_actual(id='A-2', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='13', hour='9', sense='exact')/",
    ],
};

pub const UNKNOWN_TEMPLATE: Explanation = Explanation {
    title: "No such template",
    meaning: "A call names a template that is neither bundled nor given with `--rules`.",
    why: "The call can be neither checked nor expanded.",
    wrong: &["/representing_organisation(org_id='Depot', org_id_class_name='Organization_name')/"],
    right: &["/representing_organization(org_id='Depot', org_id_class_name='Organization_name')/"],
};

pub const UNKNOWN_PARAMETER: Explanation = Explanation {
    title: "No such parameter",
    meaning: "A call gives a parameter that its template does not have.",
    why: "The value would be lost, and a default could take its place unnoticed.",
    wrong: &["/representing_typical_activity(id='Sortie', id_owner='Depot', typ='Typical_activity')/"],
    right: &["/representing_typical_activity(id='Sortie', id_owner='Depot', type='Typical_activity')/"],
};

pub const INVALID_VALUE: Explanation = Explanation {
    title: "A value that the parameter does not take",
    meaning: "A parameter's value is not of its type or pattern, or there are more values than the template \
        allows.",
    why: "The value cannot be stored as the template prescribes, or the receiver cannot tell which one holds.",
    wrong: &["/representing_date_time(year='2024', month='Feb', day='12', hour='9', sense='exact')/"],
    right: &["/representing_date_time(year='2024', month='2', day='12', hour='9', sense='exact')/"],
};

pub const UNRESOLVED_REFERENCE: Explanation = Explanation {
    title: "A reference that no call defines",
    meaning: "A call refers to a `'@n'` that no call has as its label, or to a `'#n'` that is not in the `--base` \
        file. It is an error with `--base` and in `plcs expand`.",
    why: "What the reference stands for cannot be checked, and the call cannot be expanded.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@7',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "/representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
    ],
};

pub const REDUNDANT_INSTANCE: Explanation = Explanation {
    title: "A second copy of a shared record",
    meaning: "A library, class, organization, part or product is written twice, where the templates want one \
        instance for all its uses.",
    why: "A receiver may take the copies for different things, and split a product's history between them.",
    wrong: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Owner_of','/IGNORE',#1);",
        "#3=EXTERNAL_CLASS('/IGNORE','Owner_of','/IGNORE',#1);",
    ],
    right: &[
        "#1=EXTERNAL_CLASS_LIBRARY('urn:plcs:rdl:std',$);",
        "#2=EXTERNAL_CLASS('/IGNORE','Owner_of','/IGNORE',#1);",
    ],
};

pub const SCHEMA_CONFLICT: Explanation = Explanation {
    title: "The template contradicts the schema",
    meaning: "The data follows a template in a place where the template breaks the schema: a usage report that is \
        recorded by a bare `Person`, or made on a `Product_as_individual`.",
    why: "A receiver that enforces the schema will reject it. A `Person_in_organization` and the product's \
        view satisfy both.",
    wrong: &[
        "#1=PERSON('Recorder',$,$,$,$);",
        "#9=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#1,'/IGNORE',(#8));",
    ],
    right: &[
        "#1=PERSON('Recorder',$,$,$,$);",
        "#3=PERSON_IN_ORGANIZATION(#1,#2,'/IGNORE');",
        "#9=ORGANIZATION_OR_PERSON_IN_ORGANIZATION_ASSIGNMENT(#3,'/IGNORE',(#8));",
    ],
};

pub const DISCOURAGED: Explanation = Explanation {
    title: "A construct that the template advises against",
    meaning: "The schema allows it, but the template prescribes another way to say the same: an `Activity_status` \
        on work done, in place of an asserted state.",
    why: "A receiver that follows the template will not look for it there.",
    wrong: &["#9=ACTIVITY_STATUS(#8,'completed');"],
    right: &[
        "#9=STATE_OBSERVED('/IGNORE','/IGNORE');",
        "#10=APPLIED_STATE_ASSIGNMENT(#9,#8,#7);",
        "#11=STATE_ASSERTION('/IGNORE','/IGNORE',#9,#6);",
    ],
};

pub const ASSUMED_UTC: Explanation = Explanation {
    title: "No time zone",
    meaning: "A call gives a time with neither `sense` nor an offset, so it is taken as UTC.",
    why: "A local time that is read as UTC is wrong by hours, and may put events out of order.",
    wrong: &["/representing_date_time(year='2024', month='2', day='12', hour='9')/"],
    right: &["/representing_date_time(year='2024', month='2', day='12', hour='9', sense='ahead', hour_offset='1')/"],
};

pub const NEAR_MISS: Explanation = Explanation {
    title: "Nearly a record, and not checked as one",
    meaning: "An instance looks like a template's record but lacks what marks one: a plain `Activity` with an actual \
        start, or an activity whose assignment to a product has no role. A usage report whose only person is in another \
        role than the recorder's gets it too. The file is checked only in part.",
    why: "The template's checks did not run on it, and a receiver will not count it as such a record.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "@2 /representing_product_as_realized(id='SN-1', id_owner='Depot')/",
        "@3 /representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/assigning_activity(assigned_activity='@3', items='@2', role_class_name='/NULL')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "@2 /representing_product_as_realized(id='SN-1', id_owner='Depot')/",
        "@3 /representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/assigning_activity(assigned_activity='@3', items='@2', role_class_name='Product_usage')/",
    ],
};

pub const NO_RECORDS: Explanation = Explanation {
    title: "Nothing was delivered",
    meaning: "A PLCS data set has no instance at all. With `--require-records` it is an error, for any data set that has \
        no business record.",
    why: "An export that selected nothing is well formed, and would pass like a month with no fault.",
    wrong: &["DATA;", "ENDSEC;"],
    right: &["DATA;", "#1=ACTIVITY_ACTUAL('/IGNORE','/IGNORE','/IGNORE',#2);", "ENDSEC;"],
};

pub const PACK_CONSTRAINT: Explanation = Explanation {
    title: "A programme's rule is broken",
    meaning: "A record breaks a rule of a rule pack or of a profile. The finding names the rule, and has the severity \
        that the rule gives it. `plcs explain RULE` shows the rule, and `--allow template/constraint:RULE` turns it off.",
    why: "The data follows the standard, but not what its sender and its receiver have agreed.",
    wrong: &["/cumulative_product_usage_feedback(ID='U-1', usage_value='-5', ...)/"],
    right: &["/cumulative_product_usage_feedback(ID='U-1', usage_value='5', ...)/"],
};

pub const NOT_APPLIED: Explanation = Explanation {
    title: "A programme's rule cannot see this file",
    meaning: "A rule of a pack is written on a template of one model, such as AP239, and the file has records of the \
        same kind in another model, such as PLCSlib. The rule has not seen them, so the file is checked only in part. \
        A rule on a kind of record holds in every form.",
    why: "The file may break the rule, and nothing would say so.",
    wrong: &["tighten representing_product_usage", "  rule end-date: has end_date", "end"],
    right: &["tighten usage", "  rule end-date: has end", "end"],
};
