#include <fmt/format.h>

#include "app/cli/shell_files.hpp"
#include "configuration.hpp"

namespace fenceline::app {

namespace {

constexpr const char* man_opening = ".TH FENCELINE 1 \"\" \"fenceline " FENCELINE_VERSION R"(" "User Commands"
.SH NAME
fenceline \- make memory reordering visible
.SH SYNOPSIS
.B fenceline
.RI [ COMMAND ]
.RI [ TEST ...]
.RI [ OPTIONS ]
.SH DESCRIPTION
fenceline runs small concurrent tests millions of times on pinned cores, counts the outcomes that should not happen,
and says whether each count is what the language and the processor promise.
The default command is run.
.PP
A
.I TEST
is a name or topic from the catalogue, a .litmus file, a folder of them, or an @index file.
check, explain and fix also take an ordinary .cpp or .c program, and simulate weak memory under it.
Compiler flags and more sources go after \-\-.
Results go to standard output, and progress and warnings to standard error.
.SH COMMANDS
)";

constexpr const char* man_closing = R"(.SH EXIT STATUS
.TP
.B 0
Done. Seeing a forbidden outcome that the model allows is the point, and is no error.
.TP
.B 1
The machine showed a state that its model rules out, a simulated program failed, or no repair exists.
.TP
.B 2
The usage or the input was bad, a limit was exceeded, or the machine lacks something.
.TP
.B 70
fenceline found a fault in itself, and gives no result.
.TP
.BR 129 ", " 130 ", " 143
It was stopped by SIGHUP, Ctrl\-C or SIGTERM, and has written the results so far.
.SH ENVIRONMENT
.TP
.B CXX
The compiler for your own tests and programs, unless \-\-cxx names one.
.TP
.B NO_COLOR
Turns colour off.
.TP
.B XDG_CACHE_HOME
Compiled tests are kept in its fenceline folder, by default ~/.cache/fenceline. It is safe to delete.
.SH SEE ALSO
The manual is installed in share/doc/fenceline. Begin with docs/reordering.md there.
)";

// A line that begins with a dot or a quote would be a request.
std::string in_roff(const std::string& text) { return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"); }

std::string man_options(const std::vector<Option>& options, std::string_view heading) {
  std::string text = heading.empty() ? "" : fmt::format(".PP\n{}\n", heading);
  for (const Option& option : options) {
    const std::string names = (option.letter().empty() ? "" : "-" + option.letter() + ", ") + "--" + option.long_name();
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", in_roff(names), option.value, in_roff(option.help));
  }
  return text;
}

}  // namespace

std::string man_page(const std::vector<Command>& commands) {
  std::string text = man_opening;
  for (const Command& command : commands) {
    const bool takes_programs = !command.options_for_programs.empty();
    text += fmt::format(".SS {} {}\n{}\n", command.name, in_roff(command.operands), in_roff(command.summary));
    text += man_options(command.options, takes_programs ? "For a test:" : "");
    if (takes_programs) text += man_options(command.options_for_programs, "For a program:");
    text += fmt::format(".PP\nExample:\n.B {}\n", in_roff(command.example));
  }
  return text + man_closing;
}

}  // namespace fenceline::app
