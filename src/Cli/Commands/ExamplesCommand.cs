using System.CommandLine;
using CondInf.Model;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Commands;

internal static class ExamplesCommand
{
    public static Command Create(Terminal terminal)
    {
        var names = new Argument<string[]>("names")
        {
            Description =
                "The examples to copy, each with its data. Without any they are listed, or with --out all copied.",
        };
        names.CompletionSources.Add(_ => Examples.Names());
        var folder = new Option<string>("--out", "-o")
        {
            Description = "The folder to copy to. The default is examples. No file is ever replaced.",
            HelpName = "DIR",
        };
        var command = new Command("examples", "List the example models, or copy them with their data.")
        {
            names,
            folder,
        };
        command.SetAction(call =>
        {
            string[] asked = [.. (call.GetValue(names) ?? []).Select(Examples.NameOf)];
            if (call.GetValue(folder) == "")
                return terminal.WrongCall("--out takes the name of a folder.");
            if (asked.Except(Examples.Names()).FirstOrDefault() is { } unknown)
                return terminal.WrongCall($"There is no example '{unknown}'. `cimc examples` lists them all.");
            terminal.Output.Write(
                asked.Length == 0 && call.GetValue(folder) is null
                    ? List()
                    : Copy(asked, call.GetValue(folder) ?? "examples")
            );
            return ExitStatus.Success;
        });
        return command;
    }

    private static string List()
    {
        string[] names = Examples.Names();
        int width = names.Max(name => name.Length);
        return string.Concat(names.Select(name => $"{name.PadRight(width)}  {Examples.Summary(name)}\n"))
            + "\n`cimc examples NAME` copies one with its data, and `cimc examples --out DIR` copies all.\n";
    }

    /// <summary>
    /// Writes nothing if any file is in the way. One with the same content is not, since examples share their data.
    /// </summary>
    private static string Copy(string[] names, string folder)
    {
        var files = (names.Length > 0 ? Examples.FilesOf(names) : Examples.Files())
            .Select(file => (Path: Path.Combine(folder, file), Content: Examples.Read(file)))
            .ToList();
        var missing = files.FindAll(file => !Holds(file.Path, file.Content));
        if (missing.Find(file => Path.Exists(file.Path)).Path is { } taken)
            throw new DiagnosticException(
                OutputProblems.UnwritableKind.At(
                    null,
                    $"`{taken}` exists and differs from the example's, so nothing was copied",
                    "choose another folder with `--out DIR`"
                )
            );
        foreach (var (path, content) in missing)
            WholeFile.Write(path, content, replace: false);

        string first = names.FirstOrDefault("liver");
        string model = Path.Combine(folder, first + ".cim");
        return string.Concat(missing.Select(file => $"wrote {file.Path}\n"))
            + $"Try: cimc {(Examples.IsStudy(first) ? "study" : "fit")} {(model.Contains(' ') ? $"\"{model}\"" : model)}\n";
    }

    private static bool Holds(string path, byte[] content)
    {
        try
        {
            return new FileInfo(path) is { Exists: true } file
                && file.Length == content.Length
                && File.ReadAllBytes(path).AsSpan().SequenceEqual(content);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
