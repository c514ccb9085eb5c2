using System.CommandLine;
using CondInf.Compiler;
using CondInf.Model;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Commands;

internal static class FmtCommand
{
    public static Command Create(Terminal terminal)
    {
        var paths = new Argument<string[]>("paths")
        {
            Description = "The .cim files, or folders to search for them.",
            Arity = ArgumentArity.OneOrMore,
        };
        var check = new Option<bool>("--check")
        {
            Description = "Change nothing, and fail if a file is not formatted.",
        };
        var command = new Command("fmt", "Put model files in the standard layout.") { paths, check };
        command.SetAction(call =>
        {
            bool areFormatted = true;
            foreach (string path in call.GetRequiredValue(paths).SelectMany(FilesAt))
                areFormatted &= Format(path, call.GetValue(check), terminal);
            return areFormatted ? ExitStatus.Success : ExitStatus.Fault;
        });
        return command;
    }

    private static IEnumerable<string> FilesAt(string path) =>
        !Directory.Exists(path)
            ? [path]
            : Directory
                .EnumerateFiles(
                    path,
                    "*.cim",
                    new EnumerationOptions
                    {
                        RecurseSubdirectories = true,
                        AttributesToSkip = FileAttributes.Hidden | FileAttributes.ReparsePoint,
                    }
                )
                .Order(StringComparer.Ordinal);

    /// <returns>Whether the file is now in the standard layout.</returns>
    private static bool Format(string path, bool onlyCheck, Terminal terminal)
    {
        try
        {
            var source = ModelCompiler.ReadSource(path);
            string formatted = ModelCompiler.Format(source);
            if (formatted == source.Text)
                return true;
            if (!onlyCheck)
                Replace(path, formatted);
            terminal.Output.Write($"{path}: {(onlyCheck ? "not formatted" : "formatted")}\n");
            return !onlyCheck;
        }
        catch (DiagnosticException failure)
        {
            terminal.Report(failure.Diagnostics);
            return false;
        }
    }

    private static void Replace(string path, string text)
    {
        var file = new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true) ?? new FileInfo(path);
        if (!file.Exists || file.Attributes.HasFlag(FileAttributes.ReadOnly))
            throw new DiagnosticException(
                OutputProblems.Unwritable(path, file.Exists ? "it is read-only" : "it is not a file")
            );
        WholeFile.Write(path, text);
    }
}
