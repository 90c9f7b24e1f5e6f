//! The same records in every form, for the tests that hold one form against another.

use crate::part28_data::as_part28;
use crate::support::Project;

pub const FORMS: [&str; 6] = ["csv", "xlsx", "calls", "stp", "p28", "xml"];

/// A usage of March 2024, whose times are minutes since the start of that month, in UTC.
#[derive(Debug, Clone, PartialEq)]
pub struct Sortie {
    pub id: String,
    pub product: String,
    pub start: u32,
    pub end: Option<u32>,
    pub location: Option<String>,
    pub description: Option<String>,
}

pub fn sortie(id: &str, start: u32, end: u32) -> Sortie {
    let (location, description) = (None, None);
    Sortie { id: id.into(), product: "SN-1".into(), start, end: Some(end), location, description }
}

pub fn time(minutes: u32) -> String {
    format!("2024-03-{:02}T{:02}:{:02}:00Z", minutes / 1440 + 1, minutes / 60 % 24, minutes % 60)
}

pub fn csv(sorties: &[Sortie]) -> String {
    let row = |it: &Sortie| {
        let [location, description] = [&it.location, &it.description].map(|text| text.clone().unwrap_or_default());
        let end = it.end.map(time).unwrap_or_default();
        format!("{},Depot,{},Flight,{},{end},{location},{description}\n", it.id, it.product, time(it.start))
    };
    format!("id,owner,product,method,start,end,location,description\n{}", sorties.iter().map(row).collect::<String>())
}

pub fn plcslib(sorties: &[Sortie]) -> String {
    let id = |uid: &str, text: &str, role: &str| {
        format!(r#"<Id><Identifier uid="{uid}-id" id="{text}" idRoleRef="{role}" idContextRef="org"/></Id>"#)
    };
    let class = |uid: &str, name: &str| {
        format!(r#"<ClassifiedAs><Classification uid="{uid}-c" classRef="{name}"/></ClassifiedAs>"#)
    };
    let date = |uid: &str, name: &str, minutes: u32| {
        let (uid, time) = (format!("{uid}-{name}"), time(minutes));
        format!(
            "<DateTimeAssignment uid=\"{uid}\">{}<AssignedDate>{time}</AssignedDate></DateTimeAssignment>\n",
            class(&uid, name)
        )
    };
    let mut body = String::new();
    for (index, it) in sorties.iter().enumerate() {
        let uid = format!("u{index}");
        body += &format!("<ActivityActual uid=\"{uid}\">{}\n", id(&uid, &it.id, "Activity_identification_code"));
        body.extend(it.description.iter().map(|text| {
            format!("<Description><Descriptor uid=\"{uid}-d\"><LocalizedString>{text}</LocalizedString></Descriptor></Description>")
        }));
        body += "<ChosenMethod uidRef=\"method\"/>\n";
        body += &date(&uid, "Date_actual_start", it.start);
        body.extend(it.end.map(|end| date(&uid, "Date_actual_end", end)));
        body.extend(it.location.iter().map(|_| {
            format!("<LocationAssignment uid=\"{uid}-at\"><AssignedLocation uidRef=\"{uid}-l\"/></LocationAssignment>")
        }));
        body += "</ActivityActual>\n";
        body.extend(it.location.iter().map(|text| {
            format!(
                "<Location uid=\"{uid}-l\">{}</Location>\n",
                id(&format!("{uid}-l"), text, "Location_identification_code")
            )
        }));
    }
    let products: std::collections::BTreeSet<&str> = sorties.iter().map(|it| it.product.as_str()).collect();
    for (number, product) in products.into_iter().enumerate() {
        let uid = format!("p{number}");
        body += &format!("<ProductAsIndividual uid=\"{uid}\">{}\n", id(&uid, product, "Serial_identification_code"));
        body += &format!("<Versions><ProductVersion xsi:type=\"plcs:ProductAsRealized\" uid=\"{uid}-v\">\n");
        for (index, _) in sorties.iter().enumerate().filter(|(_, it)| it.product == product) {
            let (uid, activity) = (format!("u{index}-of"), format!("<AssignedActivity uidRef=\"u{index}\"/>"));
            body += &format!(
                "<ActivityAssignment uid=\"{uid}\">{}{activity}</ActivityAssignment>\n",
                class(&uid, "Product_usage")
            );
        }
        body += "</ProductVersion></Versions></ProductAsIndividual>\n";
    }
    body += &format!(
        "<ActivityMethod uid=\"method\">{}</ActivityMethod>\n",
        id("method", "Flight", "Activity_method_identification_code")
    );
    body += "<Organization uid=\"org\"><Id><Identifier uid=\"org-id\" id=\"Depot\" idRoleRef=\"Organization_name\"/></Id></Organization>\n";
    let classes = "Activity_identification_code Activity_method_identification_code Date_actual_start Date_actual_end \
        Location_identification_code Organization_name Product_usage Serial_identification_code";
    for name in classes.split(' ') {
        let iri =
            format!("http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/contexts/OASIS/refdata/plcs-rdl#{name}");
        body += &format!("<ExternalOwlClass uid=\"{name}\"><Class>{iri}</Class></ExternalOwlClass>\n");
    }
    format!(
        "<plcs:PlcsDataContainer xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"\n  \
         xmlns:plcs=\"http://docs.oasis-open.org/plcs/ns/plcslib/v1.0/data/plcs/plcs-psm/xml-schema/plcs-psm\">\n\
         {body}</plcs:PlcsDataContainer>\n"
    )
}

/// Writes `NAME.FORM` into the project, and returns that name. The forms of AP239 are made from a table.
pub fn write(project: &Project, name: &str, form: &str, sorties: &[Sortie]) -> String {
    let path = format!("{name}.{form}");
    let expanded = || {
        let run = project.pipe(&["expand", "-", "--no-config"], csv(sorties));
        assert_eq!(run.status, 0, "{run:?}");
        run.stdout
    };
    match form {
        "csv" => project.write(&path, csv(sorties)),
        "xml" => project.write(&path, plcslib(sorties)),
        "stp" => project.write(&path, expanded()),
        "p28" => {
            let records: Vec<String> =
                expanded().lines().filter(|line| line.starts_with('#')).map(String::from).collect();
            project.write(&path, as_part28(&records));
        }
        _ => {
            project.write(&path, "");
            assert_eq!(project.pipe(&["list", "-", "--no-config", "--force", "-o", &path], csv(sorties)).status, 0);
        }
    }
    path
}
