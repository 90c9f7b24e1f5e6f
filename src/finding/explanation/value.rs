//! Explains the codes that concern dates and readings.

use super::text::Explanation;

pub const IMPOSSIBLE_DATE: Explanation = Explanation {
    title: "No such day or time",
    meaning: "The date or time does not exist: 30 February, month 13, hour 24.",
    why: "A receiver will refuse it or move it to another day. Often the day and the month have changed \
        places.",
    wrong: &["#1=CALENDAR_DATE(2024,30,1);"],
    right: &["#1=CALENDAR_DATE(2024,1,30);"],
};

pub const END_BEFORE_START: Explanation = Explanation {
    title: "An end before the start",
    meaning: "With their time zones applied, an activity's end is earlier than its start.",
    why: "The duration is negative, which spoils every total of hours that includes it.",
    wrong: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "@2 /representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/assigning_time(items='@2', date_class_name='Date_actual_end',",
        "    year='2024', month='2', day='11', hour='9', sense='exact')/",
    ],
    right: &[
        "@1 /representing_typical_activity(id='Sortie', id_owner='Depot')/",
        "@2 /representing_activity_actual(id='A-1', id_owner='Depot', method='@1',",
        "    date_class_name='Date_actual_start', year='2024', month='2', day='12', hour='9', sense='exact')/",
        "/assigning_time(items='@2', date_class_name='Date_actual_end',",
        "    year='2024', month='2', day='13', hour='9', sense='exact')/",
    ],
};

pub const USAGE_DECREASES: Explanation = Explanation {
    title: "Cumulative usage goes down",
    meaning: "A product's cumulative usage is lower than at an earlier date, in the same unit and of the same \
        type.",
    why: "Maintenance falls due by these totals. Unless a counter was replaced, one of the readings or dates \
        is wrong.",
    wrong: &[
        "@1 /representing_product_as_realized(id='SN-1', id_owner='Depot')/",
        "@2 /representing_person_in_organization(last_name='Recorder', org_id='Depot')/",
        "@3 /representing_date_time(year='2024', month='2', day='1', hour='9', sense='exact')/",
        "@4 /representing_date_time(year='2024', month='3', day='1', hour='9', sense='exact')/",
        "/cumulative_product_usage_feedback(ID='R-1', source_organization='K1', recorded_by='@2',",
        "    related_product='@1', record_date='@3', usage_unit='hour', usage_value='300')/",
        "/cumulative_product_usage_feedback(ID='R-2', source_organization='K1', recorded_by='@2',",
        "    related_product='@1', record_date='@4', usage_unit='hour', usage_value='30')/",
    ],
    right: &[
        "@1 /representing_product_as_realized(id='SN-1', id_owner='Depot')/",
        "@2 /representing_person_in_organization(last_name='Recorder', org_id='Depot')/",
        "@3 /representing_date_time(year='2024', month='2', day='1', hour='9', sense='exact')/",
        "@4 /representing_date_time(year='2024', month='3', day='1', hour='9', sense='exact')/",
        "/cumulative_product_usage_feedback(ID='R-1', source_organization='K1', recorded_by='@2',",
        "    related_product='@1', record_date='@3', usage_unit='hour', usage_value='300')/",
        "/cumulative_product_usage_feedback(ID='R-2', source_organization='K1', recorded_by='@2',",
        "    related_product='@1', record_date='@4', usage_unit='hour', usage_value='330')/",
    ],
};
