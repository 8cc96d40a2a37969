//! Completions and the manual page, made from the arguments themselves.

use clap::CommandFactory;
use clap_mangen::Man;

use crate::{
    commands::Cli,
    failure::{Failure, Result, Status},
    files,
};

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "bezfit", &mut script);
    files::print(&script).map(|()| Status::Done)
}

/// One page, with a section for each command.
pub(crate) fn man_page() -> Result<Status> {
    let (cli, mut page) = (Cli::command().disable_help_subcommand(true), Vec::new());
    let mut render = || -> std::io::Result<()> {
        let main = Man::new(cli.clone());
        for section in [
            Man::render_title,
            Man::render_name_section,
            Man::render_synopsis_section,
            Man::render_description_section,
            Man::render_options_section,
            Man::render_extra_section,
        ] {
            section(&main, &mut page)?;
        }
        for command in cli.get_subcommands() {
            let (man, mut text) = (
                Man::new(
                    command
                        .clone()
                        .bin_name(format!("bezfit {}", command.get_name())),
                ),
                Vec::new(),
            );
            for section in [
                Man::render_synopsis_section,
                Man::render_description_section,
                Man::render_options_section,
                Man::render_extra_section,
            ] {
                section(&man, &mut text)?;
            }
            page.extend(
                format!(
                    ".SH \"BEZFIT {}\"\n{}",
                    command.get_name().to_uppercase(),
                    String::from_utf8_lossy(&text).replace(".SH ", ".SS ")
                )
                .bytes(),
            );
        }
        Ok(())
    };
    render().map_err(Failure::new)?;
    files::print(
        String::from_utf8_lossy(&page)
            .replace(" EXTRA\n", " EXAMPLES\n")
            .as_bytes(),
    )
    .map(|()| Status::Done)
}
