using System.Diagnostics;
using System.Text;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Data.Cells;
using CondInf.Data.Reshaping;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Reports.Json;
using CondInf.Reports.Tables;
using CondInf.Reports.Text;
using CondInf.Runtime.Design;

namespace CondInf.Cli.Serving;

/// <summary>The requests that make a fit or need none. <see cref="Questions"/> has those that are put to one.</summary>
internal sealed class Session
{
    private readonly HeldFits fits = new();
    private (string Path, MixedModel Model)? latest;

    public Reply Answer(Request request, CancellationToken cancellation)
    {
        if (request.Fault is { } fault)
            throw new DiagnosticException(fault);
        return request.Fields.Required("ask") switch
        {
            "columns" => Columns(request.Fields),
            "fit" => Fit(request, cancellation),
            "load" => Load(request),
            "compare" => Compare(request),
            var question => Ask(question, request, cancellation),
        };
    }

    /// <summary>Which columns a client must send. The faults of the model are left for its fit to report.</summary>
    private static Reply Columns(RequestFields fields)
    {
        var source = SourceOf(fields);
        string[] names = fields.Texts("names");
        fields.RefuseUnread();
        var model = ModelCompiler.Check(source).PartialIr;
        var wanted = DesignBuilder.ColumnsOf(model);
        var request = new ColumnRequest([
            .. LongTable.WideRequest(model.Reshape, wanted).Columns.Union(wanted.Columns),
        ]);
        var plans = ColumnPlan.For(request, [.. names.Select(Spellings.Tidy)], "`data`");
        return new Reply
        {
            Result = JsonOutput.Document(json =>
            {
                json.Array("columns", plans.Select(plan => plan.Position).Order(), json.WriteNumberValue);
                json.WriteBoolean("reshapes", model.Reshape is not null);
                json.WriteString("model", source.Text);
            }),
        };
    }

    private Reply Fit(Request request, CancellationToken cancellation)
    {
        var fields = request.Fields;
        var data = request.Table("data");
        var source = SourceOf(fields);
        var options = OptionsOf(fields);
        string[] wanted = fields.Texts("with");
        fields.RefuseUnread();
        var model = Compile(source, data);

        // A fit keeps its token, which a later request's cancellation must not reach.
        var lifetime = new CancellationTokenSource();
        using var link = cancellation.Register(lifetime.Cancel);
        var table = data.Source.Read(model.Compiled.Ir, 1);
        long start = Stopwatch.GetTimestamp();
        var analysis = model.Analyse(DataRows.FromTable(table), options, lifetime.Token);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var fit = analysis.Fit;
        Diagnostic[] idle = model.Compiled.Ir.Data is { Settings.Missing.IsEmpty: false } statement
            ? [ClientProblems.IdleCodes(statement.Span)]
            : [];
        var reply = new Reply
        {
            Diagnostics = [.. idle, .. fit.Warnings],
            Converged = fit.Converged,
            Seconds = seconds,
            Result = FitJson.Of(fit),
            Text = wanted.Contains("text") ? FitText.Of(fit, false) : null,
            Document = wanted.Contains("saved") ? Saved(analysis) : [],
        }.With(Questions.TablesOf(analysis, wanted.Except(["text", "saved"])));
        long size = fit.Responses.Sum(response => 16L * response.Observations * (response.Fixed.Length + 4));
        return reply with { Fit = fits.Add(new HeldFit(analysis, lifetime, size)) };
    }

    private Reply Load(Request request)
    {
        int threads = request.Fields.Whole("threads", 1) ?? Environment.ProcessorCount;
        request.Fields.RefuseUnread();
        using var content = new MemoryStream(request.Document);
        var fit = Inference.Read(
            "the saved fit",
            text => ModelCompiler.Compile(ModelCompiler.Check(text)),
            threads,
            content
        );
        return new Reply { Fit = fits.Add(new HeldFit(fit, new(), request.Document.Length)) };
    }

    private Reply Compare(Request request)
    {
        var fields = request.Fields;
        var options = OptionsOf(fields);
        var format = fields.Choice<AnswerFormat>("format");
        MethodKind[] methods = Array.ConvertAll(fields.Texts("methods"), name =>
            RequestFields.Member<MethodKind>("methods", name)
        );
        var given = fields.Objects("models");
        fields.RefuseUnread();
        if (given.Length == 0 || (given.Length > 1 && (methods.Length > 0 || options.Method?.IsLikelihood() == false)))
            throw RequestFields.Wrong(
                "give one model and its `methods`, or several and a `method` that is a likelihood"
            );
        var models = Array.ConvertAll(given, own =>
        {
            var data = request.Table(own.Text("table") ?? "data");
            return (own.Required("name"), Model: Compile(SourceOf(own), data), data.Source);
        });
        return ReplyOf(
            models is [var only]
                ? Comparisons.OfMethods(only.Model, only.Source, methods, options)
                : Comparisons.OfModels(models, options),
            format
        );
    }

    private Reply Ask(string name, Request request, CancellationToken cancellation)
    {
        var question = Questions.Parse(name, request);
        string fit = request.Fields.Required("fit");
        var format = request.Fields.Choice<AnswerFormat>("format");
        request.Fields.RefuseUnread();
        var held = fits.Get(fit);
        using var link = cancellation.Register(held.Lifetime.Cancel);
        return ReplyOf(question(held.Fit), format);
    }

    private static Reply ReplyOf(FitAnswer answer, AnswerFormat? format)
    {
        var reply = new Reply { Diagnostics = answer.Warnings, Converged = answer.Converged };
        return format is not { } chosen ? reply.With(answer.Tables)
            : answer.Has(chosen) ? reply with { Text = answer.ToString(chosen) }
            : throw RequestFields.Wrong($"this answer has no format `{chosen.ToString().ToLowerInvariant()}`");
    }

    /// <summary>Text is placed at the path, which its imports are relative to. Without text, that file is read.</summary>
    private static SourceText SourceOf(RequestFields fields) =>
        fields.Text("model") is { } text
            ? new SourceText(fields.Text("path") ?? "<model>", text)
            : ModelCompiler.ReadSource(
                fields.Text("path") ?? throw RequestFields.Wrong("give a `model` or its `path`")
            );

    /// <summary>A loop fits one model again and again. One with imports is compiled anew, as they may change.</summary>
    private MixedModel Compile(SourceText source, SentTable data)
    {
        if (latest is var (path, model) && path == source.Path && model.Text == source.Text)
            return model;
        model = LoadedModel.Compile(source, partial => data.Source.Read(partial, 1));
        latest = (source.Path, model);
        return model;
    }

    private static FitOptions OptionsOf(RequestFields fields) =>
        new() { Method = fields.Choice<MethodKind>("method"), Threads = fields.Whole("threads", 1) };

    private static byte[] Saved(FitAnalysis analysis)
    {
        using var writer = new StringWriter();
        analysis.Files.Single(file => file.Name == FitFolder.SavedName).Write(writer);
        return Encoding.UTF8.GetBytes(writer.ToString());
    }
}
