//! Names the fault in a subject.
