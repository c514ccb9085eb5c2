using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Reports.Html;
using CondInf.Reports.Plots;
using CondInf.Reports.Tables;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;

namespace CondInf;

/// <summary>A fit that keeps its rows, and so also answers the questions that need them.</summary>
public sealed class FitAnalysis : Inference
{
    private readonly MixedModel model;
    private readonly Table table;
    private readonly Analysis analysis;

    internal FitAnalysis(MixedModel model, Table table, Analysis analysis, int threads)
        : base(() => analysis.WithoutRows(table), threads) =>
        (this.model, this.table, this.analysis) = (model, table, analysis);

    /// <summary>The estimates.</summary>
    public FitResult Result => field ??= Call.Run(() => new FitResult(Fit));

    /// <summary>
    /// The tables of <c>cimc fit --out</c>, named as its files are: <c>coefficients</c>, <c>levels</c>, <c>fitted</c>
    /// and so on. Each is worked out when it is first read.
    /// </summary>
    public ImmutableArray<AnswerTable> Tables =>
        [
            .. Files
                .Where(file => file.Table is not null)
                .Select(file =>
                    AnswerTable.Of(
                        Path.GetFileNameWithoutExtension(file.Name),
                        file.Table!.Value.Header,
                        file.Table.Value.Rows
                    )
                ),
        ];

    internal Fit Fit => analysis.CheckedFit;

    internal FitFile[] Files => field ??= Call.Run(() => FitFolder.Files(analysis, model.Text, table).ToArray());

    /// <summary>Saves the fit and its tables, as <c>cimc fit --out</c> does: all of them or none.</summary>
    /// <exception cref="DiagnosticException">The folder cannot be written, or a name in it is taken.</exception>
    public void Save(string folder)
    {
        ArgumentException.ThrowIfNullOrEmpty(folder);
        Call.Run(() =>
        {
            FitStore.Save(folder, [.. Files]);
            return folder;
        });
    }

    /// <summary>As <c>cimc diagnose</c>, in the tables <c>checks</c> and <c>influence</c>.</summary>
    public FitAnswer Diagnose() => Call.Run(() => FitAnswer.Of(CheckTables.Of(analysis), analysis.Fit.Converged));

    /// <summary>As <c>cimc graph</c>, in the table <c>partial_correlations</c>, and as SVG or DOT.</summary>
    /// <param name="cluster">If null, the one with most terms.</param>
    /// <param name="select">Selects the edges, and adds the tables <c>steps</c> and <c>selected</c>.</param>
    public FitAnswer Graph(string? cluster = null, SelectBy? select = null) =>
        Call.Run(() =>
        {
            var selection = select is null ? null : analysis.SelectGraph(cluster, extended: select == SelectBy.Ebic);
            var chosen = selection?.Selected ?? analysis;
            var graph = chosen.Graph(cluster);
            return FitAnswer.Of(
                GraphTables.Of(chosen.CheckedFit, graph, selection),
                chosen.Fit.Converged,
                documents: format =>
                    format switch
                    {
                        AnswerFormat.Svg => () => GraphPicture.Svg(graph),
                        AnswerFormat.Dot => () => GraphPicture.Dot(graph),
                        _ => null,
                    }
            );
        });

    /// <summary>As <c>cimc report</c>: a whole analysis, as an HTML page or as tables.</summary>
    /// <param name="title">The page's heading.</param>
    public FitAnswer Report(string title)
    {
        ArgumentNullException.ThrowIfNull(title);
        return Call.Run(() =>
        {
            var report = new Report(analysis, table);
            return FitAnswer.Of(report.Tables(), analysis.Fit.Converged, documents: format =>
                format == AnswerFormat.Html ? () => report.Html(title, model.Text) : null
            );
        });
    }

    /// <summary>
    /// Draws new components and responses on the fit's rows, from its estimates. The table <c>simulated</c> numbers the
    /// data sets in its column <c>replicate</c>. The model's <c>design</c> and <c>truth</c> play no part.
    /// </summary>
    public FitAnswer Simulate(SimulationOptions? options = null) =>
        Simulations.Of(
            new Pilot(model.Compiled, () => table, Threads, analysis.Fit),
            ScenarioIr.Empty,
            options ?? new(),
            Threads
        );
}
