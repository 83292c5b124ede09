//! The manual page: one page for the command and all its subcommands.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use crate::arguments::Cli;

pub fn render() -> io::Result<String> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let (top, mut page) = (Man::new(command.clone()), Vec::new());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;
    let mut page =
        String::from_utf8_lossy(&page).into_owned() + ".SH DESCRIPTION\n" + &epilogue(&command);
    for subcommand in command.get_subcommands() {
        let (man, mut part) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut part)?;
        man.render_description_section(&mut part)?;
        man.render_options_section(&mut part)?;
        page += &format!(".SH \"POLYPROBE {}\"\n", subcommand.get_name().to_uppercase());
        page += &String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ");
        page += &epilogue(subcommand);
    }
    Ok(page + ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf set and not empty, turns colour off.\n")
}

/// The examples that follow a command's help, with their line breaks kept.
fn epilogue(command: &clap::Command) -> String {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let text =
        text.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq").replace('^', "\\(ha");
    format!(".PP\n.nf\n{text}\n.fi\n")
}
