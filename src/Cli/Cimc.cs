using System.CommandLine;
using System.CommandLine.Parsing;
using CondInf.Cli.Commands;

namespace CondInf.Cli;

/// <summary>
/// The command line: it parses a call, runs its command, and turns every failure into a message and an exit status.
/// </summary>
internal static class Cimc
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Fits multivariate generalised linear mixed models, written in .cim files.")
        {
            ExamplesCommand.Create(terminal),
            InitCommand.Create(terminal),
            FitCommand.Create(terminal),
            CompareCommand.Create(terminal),
            PredictCommand.Create(terminal),
            AnovaCommand.Create(terminal),
            MeansCommand.Create(terminal),
            IccCommand.Create(terminal),
            DiagnoseCommand.Create(terminal),
            GraphCommand.Create(terminal),
            ReportCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            StudyCommand.Create(terminal),
            BootstrapCommand.Create(terminal),
            MergeCommand.Create(terminal),
            CheckCommand.Create(terminal),
            BuildCommand.Create(terminal),
            EmitCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            FmtCommand.Create(terminal),
            LspCommand.Create(),
            ServeCommand.Create(terminal),
            CompletionCommand.Create(terminal),
        };
        foreach (
            var argument in root
                .Subcommands.SelectMany(command => command.Arguments)
                .Where(argument => !argument.Hidden)
        )
            argument.Validators.Add(RefuseUnknownOptions);
        var call = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Errors.Count > 0)
            return terminal.WrongCall(string.Join("\n      ", call.Errors.Select(error => error.Message)));

        try
        {
            return call.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Output,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                }
            );
        }
        catch (Exception exception)
        {
            terminal.Report(Failures.Explain(exception, terminal.Error));
            return ExitStatus.Fault;
        }
    }

    /// <summary>The parser would take a mistyped option for the name of a file.</summary>
    private static void RefuseUnknownOptions(ArgumentResult result)
    {
        foreach (var token in result.Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal)))
            result.AddError($"Unknown option '{token.Value}'.");
    }
}
