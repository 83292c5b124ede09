//! `cargo xtask api`: the public API of each published crate, as text that a diff can show.
//!
//! It is read from rustdoc's pages, since rustdoc's JSON needs a nightly compiler.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::Result;
use crate::workspace::{self, cargo, published, root, target};

/// The compiler's other automatic traits change between its releases, and few users rely on them.
const AUTO_TRAITS: [&str; 2] = ["Send", "Sync"];

/// Whether to write or to compare.
#[derive(clap::Args)]
pub struct Args {
    /// Compare with the snapshots in xtask/api, instead of writing them
    #[arg(long)]
    check: bool,
}

/// Runs the task.
pub fn run(args: Args) -> Result {
    workspace::run(cargo().args(["doc", "--quiet", "--workspace", "--no-deps"]))?;
    let directory = root().join("xtask/api");
    let mut changed = false;
    for name in published()? {
        let new = snapshot(&name.replace('-', "_"))?;
        let path = directory.join(format!("{name}.txt"));
        let old = fs::read_to_string(&path).unwrap_or_default();
        let old: BTreeSet<String> = old.lines().map(String::from).collect();
        old.difference(&new).for_each(|line| println!("- {name}: {line}"));
        new.difference(&old).for_each(|line| println!("+ {name}: {line}"));
        changed |= old != new;
        if !args.check {
            fs::create_dir_all(&directory)?;
            fs::write(path, new.into_iter().map(|line| line + "\n").collect::<String>())?;
        }
    }
    if args.check && changed {
        let advice = "the public API changed, and a line that is gone may break its users. If \
                      the change is meant, run `cargo xtask api` and commit the snapshots";
        return Err(advice.into());
    }
    Ok(())
}

/// One line for each item, method and implementation, led by the item's path.
fn snapshot(library: &str) -> Result<BTreeSet<String>> {
    let directory = target().join("doc").join(library);
    let read = |page: &str| fs::read_to_string(directory.join(page));
    let index = read("all.html")?;
    let mut lines = BTreeSet::new();
    for link in between(&index, r#"<li><a href=""#, "</a>").filter(|link| !link.starts_with('#')) {
        let (page, path) = link.split_once(r#"">"#).ok_or("rustdoc's index has changed")?;
        let entries = entries(&read(page)?, library);
        if entries.is_empty() {
            return Err(format!("no declaration found in {}", Path::new(page).display()).into());
        }
        lines.extend(entries.into_iter().map(|entry| format!("{}  {entry}", text(path))));
    }
    for module in between(&read("index.html")?, r#"id="reexport."#, "</code>") {
        lines.extend(module.split_once("<code>").map(|(_, code)| text(code)));
    }
    Ok(lines)
}

/// What one item's page declares.
fn entries(page: &str, library: &str) -> Vec<String> {
    let heading = between(page, r#"class="main-heading""#, r#"class="rust item-decl""#).next();
    if heading.is_some_and(|heading| !heading.contains(&format!("/src/{library}/"))) {
        // The snapshot of the item's own crate has the details.
        return vec!["re-exported".into()];
    }
    let declaration = between(page, r#"<pre class="rust item-decl">"#, "</pre>").map(text);
    let mut entries: Vec<String> = declaration.collect();
    for part in page.split(r#"<h2 id=""#) {
        let automatic = match part.split('"').next() {
            Some("implementations" | "trait-implementations") => false,
            Some("implementors" | "foreign-impls") => false,
            Some("synthetic-implementations") => true,
            _ => continue,
        };
        let mut owner = String::new();
        for section in between(part, r#"<section id=""#, "</section>") {
            let Some(header) = between(section, r#"class="code-header">"#, "</h").next() else {
                continue;
            };
            let header = text(header);
            if section.starts_with("impl-") {
                let kept = |name: &&str| section.starts_with(&format!("impl-{name}-for"));
                // An inherent block matters only for its bounds.
                let tells = header.contains(" for ") || header.contains(':');
                let stable = !automatic || AUTO_TRAITS.iter().any(kept);
                if tells && stable && !header.contains("StructuralPartialEq") {
                    entries.push(header.clone());
                }
                owner = header;
            } else if !section.contains("trait-impl") {
                entries.push(header);
            } else if section.starts_with("associatedtype") {
                entries.push(format!("{owner} {{ {header} }}"));
            }
        }
    }
    entries
}

/// Each stretch of `text` from just after `open` to the next `close`.
fn between<'a>(text: &'a str, open: &'a str, close: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
}

/// The words of some HTML, on one line, without rustdoc's buttons and remarks.
fn text(html: &str) -> String {
    let mut html = html.replace("<div", " <div").replace("</div>", " ");
    for button in between(&html.clone(), "<summary", "</summary>") {
        html = html.replace(&format!("<summary{button}</summary>"), "");
    }
    let visible = html.split('<').map(|part| part.split_once('>').map_or(part, |tag| tag.1));
    let text = visible.collect::<String>().replace('ⓘ', "");
    let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let text = lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#39;", "'"), ("&quot;", "\""), ("&amp;", "&")];
    let breaks = [("( ", "("), (", )", ")")];
    entities.iter().chain(&breaks).fold(text, |text, (from, to)| text.replace(from, to))
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn a_signature_becomes_one_line() {
        let html = "pub fn <a href=\"#\">f</a>&lt;T&gt;(\n  x: &amp;T,\n)<div>where\n T: Eq,</div>";
        assert_eq!(text(html), "pub fn f<T>(x: &T) where T: Eq,");
    }
}
