using System.CommandLine;
using CondInf.Compiler;
using CondInf.Reports.Tables;

namespace CondInf.Cli;

/// <summary>
/// What the commands that put a question to a fit share: where the fit comes from, and where the answer goes.
/// </summary>
internal sealed class Question
{
    private readonly Terminal terminal;
    private readonly Argument<string> source = CommonOptions.Model();
    private readonly Option<string> data = CommonOptions.Data(),
        method = CommonOptions.Method(),
        format;
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "The file to write, in place of standard output. Its extension sets the default format.",
        HelpName = "FILE",
    };
    private readonly Option<int?> threads = CommonOptions.Threads();
    private readonly string[] formats;

    /// <param name="takesSaved">A saved fit will do, as the question needs none of the fit's rows.</param>
    /// <param name="formats">The default first.</param>
    public Question(Terminal terminal, string name, string description, bool takesSaved, params string[] formats)
    {
        this.terminal = terminal;
        this.formats = formats;
        format = new Option<string>("--format")
        {
            Description = $"The form of the result. The default is {formats[0]}.",
        }.AcceptOnlyFromAmong(formats);
        Command = new Command(name, description) { source, data, method, format, output, threads };
        if (takesSaved)
            source.Description = "A .cim file to fit, or a saved fit: the folder of `fit --out`, or its fit.json.";
        Command.Validators.Add(call =>
        {
            if (call.GetResult(source)?.Tokens is not [{ Value: var path }] || !IsSaved(path))
                return;
            if (!takesSaved)
                call.AddError($"`{name}` needs the rows of the data: give it the .cim file, not a saved fit.");
            else if (call.GetResult(data) is not null || call.GetResult(method) is not null)
                call.AddError("--data and --method apply to a .cim file. A saved fit is already fitted.");
        });
    }

    public static string[] TableFormats => ["text", "json", "markdown", "latex"];

    public Command Command { get; }

    public string Source(ParseResult call) => call.GetRequiredValue(source);

    public int Threads(ParseResult call) => CommonOptions.ThreadsIn(call, threads);

    public string Format(ParseResult call)
    {
        if (call.GetValue(format) is { } given)
            return given;
        string extension = Path.GetExtension(call.GetValue(output) ?? "").ToLowerInvariant().TrimStart('.');
        string implied = extension switch
        {
            "md" => "markdown",
            "tex" => "latex",
            "txt" => "text",
            "gv" => "dot",
            _ => extension,
        };
        return formats.Contains(implied) ? implied : formats[0];
    }

    public FitAnalysis Analyse(ParseResult call, string? alsoRead = null)
    {
        var loaded = LoadedModel.Load(
            Source(call),
            call.GetValue(data),
            CommonOptions.MethodNamed(call.GetValue(method)),
            Threads(call)
        );
        Inputs.Protect(call.GetValue(output), loaded.Path, loaded.DataPath, alsoRead);
        return loaded.Analyse(Threads(call));
    }

    public Inference Fitted(ParseResult call, string? alsoRead = null)
    {
        if (!IsSaved(Source(call)))
            return Analyse(call, alsoRead);
        string path = FitStore.Locate(Source(call));
        Inputs.Protect(call.GetValue(output), path, alsoRead);
        return Inference.Read(path, text => ModelCompiler.Compile(ModelCompiler.Check(text)), Threads(call));
    }

    public int Deliver(ParseResult call, FitAnswer answer)
    {
        string? path = call.GetValue(output);
        var chosen = Enum.Parse<AnswerFormat>(Format(call), ignoreCase: true);
        terminal.Deliver(path, writer => answer.Write(writer, chosen));
        terminal.Repeat(answer.Warnings, isText: chosen == AnswerFormat.Text && path is null or "-");
        return ExitStatus.OfFit(answer.Converged);
    }

    private static bool IsSaved(string path) =>
        path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || Directory.Exists(path);
}
