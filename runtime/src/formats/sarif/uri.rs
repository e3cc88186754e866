//! A file's path as a URI. Its shape says which system it is from.

pub(super) fn uri(path: &str) -> String {
    let is_windows = cfg!(windows) || path.starts_with(r"\\") || drive(path).is_some();
    let path = if is_windows {
        path.replace('\\', "/")
    } else {
        path.to_owned()
    };
    // The forms in which Windows gives a canonical path.
    let path = match path.strip_prefix("//?/").filter(|_| is_windows) {
        Some(rest) => rest
            .strip_prefix("UNC/")
            .map_or(rest.to_owned(), |share| format!("//{share}")),
        None => path,
    };
    match drive(&path) {
        Some((drive, rest)) => format!("file:///{drive}{}", escaped(rest)),
        None if is_windows && path.starts_with("//") => format!("file:{}", escaped(&path)),
        None if path.starts_with('/') => {
            format!("file:///{}", escaped(path.trim_start_matches('/')))
        }
        None => escaped(path.trim_start_matches("./")),
    }
}

/// `C:`, and the path on it.
fn drive(path: &str) -> Option<(&str, &str)> {
    matches!(
        path.as_bytes(),
        [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..]
    )
    .then(|| path.split_at(2))
}

fn escaped(path: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.bytes().map(escape).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_shape_of_path_has_its_uri() {
        for (path, uri) in [
            (r"C:\jobs\a b.ifc", "file:///C:/jobs/a%20b.ifc"),
            ("c:/jobs/a.ifc", "file:///c:/jobs/a.ifc"),
            (r"\\server\share\a.ifc", "file://server/share/a.ifc"),
            (r"\\?\C:\a.ifc", "file:///C:/a.ifc"),
            (r"\\?\UNC\server\share\a.ifc", "file://server/share/a.ifc"),
            ("/jobs/é#1.ifc", "file:///jobs/%C3%A9%231.ifc"),
            ("./jobs/a:b.ifc", "jobs/a%3Ab.ifc"),
        ] {
            assert_eq!(super::uri(path), uri);
        }
    }
}
