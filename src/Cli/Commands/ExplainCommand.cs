using System.CommandLine;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Text;

namespace CondInf.Cli.Commands;

internal static class ExplainCommand
{
    public static Command Create(Terminal terminal)
    {
        var code = new Argument<string?>("code")
        {
            Description = "Such as CIM4106. Without it, all are printed as Markdown.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("explain", "Explain an error or a warning.") { code };
        command.SetAction(call =>
        {
            string? asked = call.GetValue(code);
            var kind = DiagnosticKind
                .All()
                .FirstOrDefault(kind =>
                    kind.Code.Equals(asked, StringComparison.OrdinalIgnoreCase) || kind.Code[3..] == asked
                );
            if (asked is not null && kind is null)
                return terminal.WrongCall($"There is no code '{asked}'. `cimc explain` lists them all.");
            terminal.Output.Write(kind is null ? ExplanationText.Manual() : ExplanationText.Of(kind));
            return ExitStatus.Success;
        });
        return command;
    }
}
