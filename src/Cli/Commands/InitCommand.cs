using System.CommandLine;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Data.Starting;
using CondInf.Model;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Reports.Text;

namespace CondInf.Cli.Commands;

internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        var data = new Argument<string>("data") { Description = "The data file; - is standard input." };
        var output = new Option<string>("--output")
        {
            Description = "The model file to write. The default is the data's name with .cim, in the current folder.",
            HelpName = "FILE",
        };
        var settings = new Option<string>("--settings")
        {
            Description = "Settings for the data statement, such as 'sheet = 2, dates = dmy'.",
            HelpName = "TEXT",
        };
        var command = new Command("init", "Show the columns of a data file, and write a starter model.")
        {
            data,
            output,
            settings,
        };
        command.SetAction(call =>
        {
            string path = call.GetRequiredValue(data);
            string options = call.GetValue(settings) is { Length: > 0 } given ? $" ({given})" : "";
            string target = call.GetValue(output) is { Length: > 0 } named ? named : DefaultTarget(path);
            Table table = Read(path, Parse(options));
            var columns = ColumnSummary.Of(table);
            var clusters = LikelyClusters.Of(table, columns);
            terminal.Output.Write(OverviewText.Of(table, columns, clusters));
            terminal.Report([
                .. table.Warnings,
                .. columns.Select(column => column.Doubt).OfType<Diagnostic>().Select(AsWarning),
            ]);

            string model = StarterModel.For(table, columns, clusters)?.Write($"data {PathFrom(target, path)}{options}")
                ?? throw Failure(
                    $"no column of {table.Places.File} could be a response",
                    "a response needs numbers that vary, or two labels"
                );
            WriteNew(target, model);
            terminal.Output.Write(
                $"\nWrote {target}:\n\n{model}\nEdit it, then run `cimc fit {(target.Contains(' ') ? $"\"{target}\"" : target)}`.\n"
            );
            return ExitStatus.Success;
        });
        return command;
    }

    private static string DefaultTarget(string path) =>
        path == "-"
            ? "model.cim"
            : Path.GetFileNameWithoutExtension(
                path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path
            ) + ".cim";

    /// <summary>The settings mean what they will mean in the model, because the compiler reads them.</summary>
    private static DataSettings Parse(string options)
    {
        if (options.Length == 0)
            return new DataSettings();
        var model = ModelCompiler.Check(
            new SourceText("--settings", $"data \"file\"{options}\nresponse y ~ (1 | g) {{ family gaussian }}")
        );
        return model.Ir?.Data?.Settings ?? throw new DiagnosticException(model.Diagnostics);
    }

    private static Table Read(string path, DataSettings settings)
    {
        try
        {
            return TableReader.Read(path, settings, ColumnRequest.All, Environment.ProcessorCount);
        }
        catch (DiagnosticException failure)
        {
            // There is no model yet, so its `data` statement cannot be the cure.
            throw new DiagnosticException([
                .. failure.Diagnostics.Select(fault =>
                    fault with
                    {
                        Cure = fault.Cure.Replace("the `data` statement", "`--settings`"),
                    }
                ),
            ]);
        }
    }

    /// <summary>A column that the starter model leaves out is no reason to stop.</summary>
    private static Diagnostic AsWarning(Diagnostic doubt) =>
        doubt with
        {
            Kind = doubt.Kind with { Severity = Severity.Warning },
        };

    /// <summary>The path of the data as the model file must give it, in quotes.</summary>
    private static string PathFrom(string target, string path)
    {
        string relative =
            path == "-"
                ? path
                : Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(target))!, path)
                    .Replace(Path.DirectorySeparatorChar, '/');
        char quote = relative.Contains('"') ? '\'' : '"';
        return relative.Contains(quote) || relative.Any(char.IsControl)
            ? throw Failure(
                $"the path {Phrases.Quote(relative)} cannot be written in a model",
                "rename the file without quotation marks"
            )
            : $"{quote}{relative}{quote}";
    }

    private static void WriteNew(string target, string text)
    {
        if (Path.Exists(target))
            throw Failure($"`{target}` exists already, and was left as it is", "name another file with `--output`");
        WholeFile.Write(target, text, replace: false);
    }

    private static DiagnosticException Failure(string message, string cure) =>
        new(DataProblems.NoStarter.At(null, message, cure));
}
