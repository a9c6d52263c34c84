use crate::{FRAGMENT, VERTEX, alone, convert, converted, keys, messages};

fn page(vertex: &str, fragment: &str) -> String {
    format!(
        "<!doctype html><title>é &amp; <script></title>\n<!-- <script type=x-shader/x-vertex>{VERTEX}</script> -->\n\
         <textarea><script type=x-shader/x-vertex>{VERTEX}</script></textarea><pre>{FRAGMENT}</pre>\n\
         <SCRIPT data-x='>' TYPE='X-Shader/X-Vertex' id=\"lit-vs\">{vertex}</SCRIPT >\n\
         <script type=x-shader/x-fragment src=a.frag></script><script type=importmap>{{}}</script>\n\
         <script id=lit-fs type=notjs>{fragment}</script>\n\
         <script type=module>const flat = `{vertex}`;</script>"
    )
}

#[test]
fn script_elements_are_converted_and_the_rest_stays() {
    let vertex = format!("\n  // a < b && c &amp; <b>\n  {VERTEX}\n");
    let (before, after) = (page(&vertex, FRAGMENT), page(&alone(&vertex), &alone(FRAGMENT)));
    assert_eq!(converted("demo.html", &before), after);
    assert_eq!(converted("DEMO.HTM", &before.replace('\n', "\r\n")), after.replace('\n', "\r\n"));
    assert_eq!(keys(&convert("demo.html", &before)), ["lit-vs", "lit-fs", "flat"]);
}

#[test]
fn the_type_gives_the_stage() {
    let text = converted("a.html", "<script type='x-shader/x-vertex'>void main() {}</script>");
    assert!(text.contains("num_views"), "{text}");
}

#[test]
fn errors_point_into_the_page() {
    let shader = "void main() {\r\n  gl_Position = missing; }";
    for element in
        [format!("<script type=x-shader/x-vertex>{shader}</script>"), format!("<script>a = `{shader}`</script>")]
    {
        let messages = messages(&convert("a.html", &format!("<p>é\r\n{element}")));
        assert!(messages[0].starts_with("a.html:3:17: "), "{messages:?}");
    }
}

#[test]
fn the_text_decides_against_a_wrong_type() {
    let page = |shader: &str| format!("<script type='x-shader/x-fragment'>{shader}</script>");
    assert_eq!(converted("a.html", &page(VERTEX)), page(&alone(VERTEX)));
}
