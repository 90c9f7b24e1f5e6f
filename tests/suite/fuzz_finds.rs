//! What the fuzz targets have found, each cut down to its cause.

use crate::support::{Project, text_of};

#[test]
fn a_class_whose_name_has_a_colon_is_repaired_in_one_pass() {
    let sound = text_of("examples/valid.stp");
    for wrong in ["'Code:Activity_identification_code'", "'see http://Activity_identification_code'"] {
        let project = Project::new().with("a.stp", sound.replace("'Activity_identification_code'", wrong));
        let run = project.run(&["fix", "--unsafe-fixes", "a.stp"]);
        assert!(run.stderr.starts_with("Repaired 1 finding"), "{}", run.stderr);
        assert_eq!(project.read("a.stp"), sound);
    }
}
