//! Completions and the manual page, made from the arguments themselves.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::cli::commands::Cli;
use crate::cli::failure::{Failure, Result, Status};
use crate::cli::files;

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bezfit", &mut script);
    files::print(&script)?;
    Ok(Status::Done)
}

/// One page, with a section for each command.
pub(crate) fn man_page() -> Result<Status> {
    files::print(roff().map_err(Failure::new)?.as_bytes())?;
    Ok(Status::Done)
}

fn roff() -> io::Result<String> {
    let cli = Cli::command().disable_help_subcommand(true);
    let main = Man::new(cli.clone());
    let mut heading = Vec::new();
    main.render_title(&mut heading)?;
    main.render_name_section(&mut heading)?;
    let mut page = String::from_utf8_lossy(&heading).into_owned() + &sections(&main)?;
    for command in cli.get_subcommands() {
        let name = command.get_name();
        let man = Man::new(command.clone().bin_name(format!("bezfit {name}")));
        page += &format!(".SH \"BEZFIT {}\"\n", name.to_uppercase());
        page += &sections(&man)?.replace(".SH ", ".SS ");
    }
    Ok(page)
}

fn sections(man: &Man) -> io::Result<String> {
    let mut text = Vec::new();
    man.render_synopsis_section(&mut text)?;
    man.render_description_section(&mut text)?;
    man.render_options_section(&mut text)?;
    man.render_extra_section(&mut text)?;
    Ok(String::from_utf8_lossy(&text).replace(" EXTRA\n", " EXAMPLES\n"))
}
