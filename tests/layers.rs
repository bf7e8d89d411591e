//! Holds the order of the Rust modules, and the size of their folders.

use std::fs;
use std::path::{Path, PathBuf};

/// A module may use only those on the lines above its own. Those on one line do not use each other.
const LAYERS: &[&[&str]] = &[
    &["error", "flag", "simd"],
    &["task"],
    &["sun"],
    &["series"],
    &["clearsky", "gate"],
    &["predictors"],
    &["model"],
    &["separation", "shadowband"],
    &["plane"],
    &["catalogue"],
    &["metrics"],
    &["fit"],
    &["quality", "diagnose", "grid", "resample"],
    &["messages"],
];
const MOST_FILES_IN_A_FOLDER: usize = 16;

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|line| line.contains(&module))
}

/// Every Rust file under `folder`. Cargo runs tests from the root of the package.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(sources(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    found
}

/// The first name of a path, or of each path in a group such as `{a::{b, c}, d}`.
fn first_names(path: &str) -> Vec<String> {
    let name = |text: &str| -> String {
        text.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect()
    };
    let (mut names, mut depth) = (vec![name(path)], 0);
    for (place, character) in path.char_indices() {
        match character {
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            break;
        }
        if depth == 1 && matches!(character, '{' | ',') {
            names.push(name(&path[place + 1..]));
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// The top modules that `text` must not use but does, if it is the file `src/{file}`.
fn forbidden_uses(file: &Path, text: &str) -> Vec<String> {
    let module = file.with_extension("");
    let parts: Vec<_> =
        module.iter().map(|part| part.to_str().unwrap()).filter(|part| *part != "mod").collect();
    let own = layer(parts[0]).unwrap_or_else(|| panic!("give `{}` a place in LAYERS", parts[0]));
    let code: Vec<_> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n");
    let roots = ["crate::".to_string(), "super::".repeat(parts.len())];
    let paths = roots.iter().flat_map(|root| code.split(root.as_str()).skip(1));
    let is_forbidden =
        |used: &String| used != parts[0] && layer(used).is_some_and(|other| other >= own);
    paths.flat_map(first_names).filter(is_forbidden).collect()
}

#[test]
fn every_module_uses_only_the_layers_before_it() {
    let mut faults = Vec::new();
    for path in sources(Path::new("src")).iter().filter(|path| !path.ends_with("src/lib.rs")) {
        let text = fs::read_to_string(path).unwrap();
        for used in forbidden_uses(path.strip_prefix("src").unwrap(), &text) {
            faults.push(format!("{} uses `{used}`", path.display()));
        }
    }
    assert!(faults.is_empty(), "against the order in LAYERS:\n{}", faults.join("\n"));
}

#[test]
fn each_way_of_naming_a_later_module_is_found() {
    let found = |file: &str, text: &str| forbidden_uses(Path::new(file), text);
    assert_eq!(found("sun/geometry.rs", "use crate::series::Block;"), ["series"]);
    assert_eq!(found("grid/mod.rs", "let x = crate::quality::check();"), ["quality"]);
    assert_eq!(found("model/set.rs", "use crate::{sun::{a, grid},\n fit};"), ["fit"]);
    assert_eq!(found("sun/mod.rs", "use super::fit::Plan;"), ["fit"]);
    assert!(found("sun/horizon.rs", "use super::grid;\n/// [`crate::fit`]").is_empty());
}

#[test]
fn no_folder_is_crowded() {
    let files =
        ["src", "bindings/src", "formats/src"].map(|root| sources(Path::new(root))).concat();
    for folder in files.iter().filter_map(|file| file.parent()) {
        let count = files.iter().filter(|file| file.parent() == Some(folder)).count();
        assert!(count <= MOST_FILES_IN_A_FOLDER, "{} has {count} files", folder.display());
    }
}
