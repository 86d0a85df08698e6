//! The zip archive of a workbook: its parts, how they refer to each other, and their XML.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::sheets::damaged;
use crate::error::Result;
use crate::table::formats::writer::{MAX_UNPACKED, too_large};
use crate::table::limits::{MAX_DEPTH, too_deep};

pub struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// A reference from one part to another.
pub struct PartLink {
    pub id: String,
    /// The last word of its type, such as `styles`.
    pub kind: String,
    pub part: String,
}

impl<'a> Package<'a> {
    /// The sizes that an archive declares refuse it quickly. They can be wrong, so it is unpacked too.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut left = MAX_UNPACKED as u64;
        if (archive.decompressed_size()).is_some_and(|size| size > left.into()) {
            return Err(too_large());
        }
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(damaged)?;
            let size = io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(damaged)?;
            left = left.checked_sub(size).ok_or_else(too_large)?;
        }
        Ok(Self(archive))
    }

    /// Some programs write the names in another letter case, or with backslashes.
    fn index(&self, part: &str) -> Option<usize> {
        self.0.index_for_name(part).or_else(|| {
            let mut names = self.0.file_names().map(Result::unwrap_or_default);
            names.position(|name| name.replace('\\', "/").eq_ignore_ascii_case(part))
        })
    }

    pub fn has(&self, part: &str) -> bool {
        self.index(part).is_some()
    }

    pub fn reader(&mut self, part: &str) -> Result<impl BufRead> {
        let index = self.index(part);
        let index = index.ok_or_else(|| damaged(format!("it has no part `{part}`")))?;
        Ok(BufReader::new(self.0.by_index(index).map_err(damaged)?))
    }

    pub fn bytes(&mut self, part: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (self.reader(part)?.read_to_end(&mut bytes)).map_err(damaged)?;
        Ok(bytes)
    }

    /// The part that lists the sheets.
    pub fn main_part(&mut self) -> Result<String> {
        let links = self.links("").unwrap_or_default();
        let linked = links.into_iter().find(|link| link.kind == "officeDocument");
        Ok(linked.map_or_else(|| "xl/workbook.xml".to_owned(), |link| link.part))
    }

    /// The references from `part`, or from the package itself if that is empty.
    pub fn links(&mut self, part: &str) -> Result<Vec<PartLink>> {
        let (folder, name) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
        let mut links = Vec::new();
        let list = format!("{folder}_rels/{name}.rels");
        each_event(self.reader(&list)?, |event| {
            if let Event::Start(tag) = event
                && let Some(target) = attribute(tag, "Target")
            {
                let kind = attribute(tag, "Type").unwrap_or_default();
                links.push(PartLink {
                    id: attribute(tag, "Id").unwrap_or_default().into_owned(),
                    kind: kind.rsplit('/').next().unwrap_or_default().to_owned(),
                    part: match target.strip_prefix('/') {
                        Some(absolute) => absolute.to_owned(),
                        None => format!("{folder}{target}"),
                    },
                });
            }
            Ok(())
        })?;
        Ok(links)
    }
}

/// The part that the link `id` leads to.
pub fn linked<'l>(links: &'l [PartLink], id: Option<&String>) -> Result<&'l str> {
    let link = links.iter().find(|link| Some(&link.id) == id);
    Ok(&link.ok_or_else(|| damaged("a sheet is missing"))?.part)
}

/// Gives each event of an XML part to `take`. An empty element comes as a start and an end.
pub fn each_event(xml: impl BufRead, mut take: impl FnMut(&Event<'_>) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_reader(xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth) = (Vec::new(), 0_usize);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        match event {
            Event::Eof if depth > 0 => return Err(damaged("it is cut short")),
            Event::Eof => return Ok(()),
            Event::Start(_) if depth == MAX_DEPTH => return Err(too_deep("workbook's XML")),
            Event::Start(_) => depth += 1,
            Event::End(_) => depth = depth.saturating_sub(1),
            _ => {}
        }
        take(&event)?;
    }
}

/// The value of the attribute `name`, with any prefix.
pub fn attribute<'t>(tag: &'t BytesStart<'_>, name: &str) -> Option<Cow<'t, str>> {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).flatten();
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok()
}

/// Whether an attribute is XML's true.
pub fn is_set(tag: &BytesStart<'_>, name: &str) -> bool {
    matches!(attribute(tag, name).as_deref(), Some("1" | "true"))
}

/// Adds to `text` the characters that `event` stands for, if it stands for any.
pub fn push_characters(text: &mut String, event: &Event<'_>) {
    match event {
        Event::Text(characters) => text.push_str(characters),
        Event::GeneralRef(entity) => match entity.resolve_char_ref() {
            Ok(Some(character)) => text.push(character),
            _ => text.push_str(resolve_predefined_entity(entity).unwrap_or("\u{fffd}")),
        },
        _ => {}
    }
}
