//! PDF: what is reported of sound files, what is found in damaged ones, and what hostile ones cannot do.

mod content;
mod damage;
mod description;
mod embedded;
mod encryption;
mod filters;
mod hostile;
mod images;
mod order;
