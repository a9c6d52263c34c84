use super::{Derivation, Derived, Texts, derive, unread_block_members};

const EMPTY: &str = "#version 300 es\nvoid main() {}";

fn texts(vertex: &str, fragment: &str) -> Texts {
    Texts { vertex: vertex.to_owned(), fragment: fragment.to_owned() }
}

fn shift(texts: &Texts, names: &[&str]) -> Result<Texts, String> {
    let derived = |name: &&str| Derived { name: (*name).to_owned(), correction: "$.x += shift;".to_owned() };
    let derivation =
        Derivation { uniforms: names.iter().map(derived).collect(), declarations: vec!["uniform float shift;".into()] };
    derive(texts, &derivation).map(|stereo| stereo.texts).map_err(|error| error.message)
}

#[test]
fn uses_go_to_a_corrected_copy_and_a_parameter_of_that_name_is_left() {
    let vertex = "#version 300 es
uniform vec4 at;
vec4 twice(vec4 at) { return at + at; }
void main() { gl_Position = twice(at); }
";
    let expected = "#version 300 es
#extension GL_OVR_multiview2 : require
layout(num_views = 2) in;
uniform float shift;
uniform vec4 at;
highp vec4 eyeAt;
vec4 twice(vec4 at) { return at + at; }
void originalMain() { gl_Position = twice(eyeAt); }

void main() {
  eyeAt = at;
  eyeAt.x += shift;
  originalMain();
}
";
    let stereo = shift(&texts(vertex, EMPTY), &["at"]).unwrap();
    assert_eq!((stereo.vertex.as_str(), stereo.fragment.as_str()), (expected, EMPTY));
}

#[test]
fn block_members_and_fields_are_found_by_the_names_that_gl_gives_them() {
    let vertex = "#version 300 es
struct Light { vec4 at; };
uniform Light lights[2];
uniform Open { vec4 a; };
uniform Named { vec4 b; } named;
#define B named.b
void main() { gl_Position = lights[1].at + a + B; }";
    let stereo = shift(&texts(vertex, EMPTY), &["lights[1].at", "a", "Named.b"]).unwrap().vertex;
    for line in
        ["};\nhighp vec4 eyeA;", "eyeLights[1].at + eyeA + eyeNamedb;", "eyeLights[1].at.x +=", "eyeNamedb = B;"]
    {
        assert!(stereo.contains(line), "{line} is not in {stereo}");
    }
}

#[test]
fn a_copy_of_a_bool_has_no_precision() {
    let vertex = "#version 300 es\nuniform bvec2 right;\nvoid main() { gl_Position = vec4(right, right); }";
    assert!(shift(&texts(vertex, EMPTY), &["right"]).unwrap().vertex.contains(";\nbvec2 eyeRight;"));
}

#[test]
fn what_cannot_be_derived_is_refused() {
    let refusal = |body: &str| shift(&texts(&format!("#version 300 es\n{body}"), EMPTY), &["at"]).unwrap_err();
    assert!(refusal("void main() {}").contains("declaration was not found"));
    assert!(refusal("layout(num_views = 2) in; void main() {}").contains("multiview already"));
    let both = "uniform vec4 at;\n#define AT at\nvec4 f(vec4 at) { return AT; } void main() { gl_Position = AT; }";
    assert!(refusal(both).contains("for something else too"));
}

#[test]
fn a_member_is_unread_if_no_main_reaches_it() {
    let block = "#version 300 es\nuniform Scene { highp vec4 here, there, idle, never; };\n";
    let vertex = format!("{block}vec4 unused() {{ return idle; }} void main() {{ gl_Position = here; }}");
    let fragment = format!("{block}out highp vec4 colour; void main() {{ colour = there; }}");
    assert_eq!(unread_block_members(&texts(&vertex, &fragment)).unwrap(), ["idle", "never"]);
}
