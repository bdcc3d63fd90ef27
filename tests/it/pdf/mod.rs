//! PDF: what is reported of sound files, what is found in damaged ones, and what hostile ones cannot do.

mod damage;
mod description;
mod encryption;
mod hostile;
mod images;
