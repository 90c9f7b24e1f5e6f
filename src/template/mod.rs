//! Templates: their definitions, and the one engine that recognises, expands and explains them.
//!
//! An exchange file does not say which templates made it. So each template's path is compiled into a tree pattern, the
//! pattern is matched from every instance of its first entity, and the best candidate is kept for each edge. The
//! folders follow these phases, and each depends only on those before it.
//!
//! | Folder | From | To |
//! | --- | --- | --- |
//! | [`definition`] | `.tpl` texts | a `Catalog` of `Definition`s, with `extends` and `tighten` applied |
//! | [`plan`] | a definition, a schema and the libraries | a `Plan` |
//! | [`recognize`] | a plan and an instance | a `Match`, and the values, keys and times that it holds |
//! | [`values`] | a match and a value path | the values that a rule or a field reads |
//! | [`expand`] | a plan and a call's arguments | instances |
//! | [`explain`] | a plan or a match | text for a person |
//!
//! Nothing here gives a finding. `check/records/` reads the matches, and does that.
//!
//! # Glossary
//!
//! | Word | Meaning |
//! | --- | --- |
//! | path | The statements of a definition that say which instances a call makes. |
//! | node | One instance of the path, once all calls in it are inlined. The first is the *root*. |
//! | given | A node whose instance a parameter supplies, such as the product of a usage. |
//! | link | A reference from one node to another, as a call writes it. |
//! | edge | A link as recognition follows it, away from the root. A *backward* edge leads to what refers to the node. |
//! | branch | One way to satisfy an edge. `or` in a path gives an edge a second one. |
//! | part | An edge with all that hangs on it: an identifier, with its class and its owner. |
//! | restriction | Some classes, one of which a class must be, or be a subclass of. |
//! | marker | What an instance must have to be a template's record: the `when` clause. |
//! | signature | A fixed class that only one template names. It tells a record that has lost its marker. |
//! | provisional | A template whose records are counted and listed, and not held to it until a profile enforces it. |
//! | shadow | A template shadows those that it extends or overrides. Where it applies, they do not. |
//! | candidate | An instance of the data that an edge leads to. A match keeps all, and marks the *best*. |
//! | fit | How a candidate's class stands to the restrictions. Candidates are ranked by fit, and then by penalty. |
//! | penalty | The weight of all that is wrong in a candidate, further out too. A match with none is *perfect*. |
//! | binding | The value that a match gives a parameter. |
//! | alias | A hash that a record, an owner or a product is known by. Two that share one are the same. |
//! | hub | An instance with many referrers, such as an owner. What is learnt of it is kept for the next record. |
//!
//! # An example
//!
//! **The definition.** `rules/dexlib/representing_product_usage.tpl` says, in short:
//!
//! ```text
//! template representing_product_usage extends representing_activity_actual
//!   when role
//!   parameter role: class in role_ecl_id, within Product_usage
//!   parameter items: entity Product_version | Product | Product_view_definition, many
//!   path
//!     /assigning_activity(role_class_name=@role, assigned_activity=^act_act, ...)/
//! ```
//!
//! It inherits the root `Activity_actual`, an identifier, a date, a key and the check `period`.
//!
//! **The plan.** The calls are inlined into nodes, and the links are walked outwards from the root to make a tree.
//! `plcs explain representing_product_usage` prints it; `←` is a backward edge. It begins:
//!
//! ```text
//! Activity_actual
//!   ← assigned_activity of Applied_activity_assignment
//!     items → @items
//!     ← items of Classification_assignment as @role
//!   chosen_method → @method
//!   ← items of Identification_assignment @id
//!     ← items of Classification_assignment as @id_class_name
//! ```
//!
//! **The match.** At each `Activity_actual`, the templates that start there are tried, the most specific first.
//! `representing_work_done` comes before this one, and would shadow it. The matcher first follows only the edges that
//! lead to a marker, here the one to `@role`. If no class there is within `Product_usage`, it gives up, and
//! `representing_activity_actual` is tried next. Otherwise it follows the other edges too. For a sortie whose identifier
//! has the wrong class, `plcs explain representing_product_usage examples/march.stp '#62'` prints:
//!
//! ```text
//! Activity_actual #62
//!   ← assigned_activity of Applied_activity_assignment #73
//!     items → Product_as_realized #27 @items
//!     ← items of Classification_assignment #74 as Product_usage
//!   chosen_method → Activity_method #1 @method
//!   ← items of Identification_assignment #63 @id='SORTIE-18'
//!     ← items of Classification_assignment #64 as Part_identification_code  [not within Activity_identification_code]
//! ```
//!
//! The identifier is the best candidate of its edge, as it is the only one, but it does not fit, so the root has a
//! penalty. Only then does `check/records/parts.rs` walk the match, to find what to report. The whole of both trees is
//! in the snapshots of `tests/suite/explain_templates.rs`.
//!
//! # Adding a kind of `check`
//!
//! 1. `plan/compiled.rs`: add a variant to `Check`, and list the parameters that it reads in `Check::parameters`.
//! 2. `plan/checks.rs`: add its name and arguments to `CHECKS`, and compile them.
//! 3. `check/records/`: write it in a file of its own, and call that from `check_record` in `driver.rs`. A check over
//!    several records takes a sample from each there, and compares them when all blocks are done, as `series.rs` does.
//! 4. `explain/doc.rs`: give it a sentence. Add it to `docs/rule-packs.md`.

pub mod definition;
pub mod expand;
pub mod explain;
pub mod ids;
pub mod listing;
pub mod naming;
pub mod plan;
pub mod recognize;
pub mod values;
