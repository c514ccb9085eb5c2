using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>A fit without its rows, fresh or read from a file: the questions that need only its estimates.</summary>
internal sealed class FittedModel
{
    private readonly CompiledModel model;

    internal FittedModel(CompiledModel model, SavedState state) => (this.model, State) = (model, state);

    public ModelIr Ir => model.Ir;

    public bool Converged => State.Converged;

    /// <summary>Those of the fit.</summary>
    public ImmutableArray<Diagnostic> Warnings =>
        [
            .. State.Warnings.Select(warning =>
                DiagnosticKind.OfWarning(warning.Code).At(null, warning.Message, warning.Cure)
            ),
        ];

    public ImmutableArray<IntraclassCorrelation> IntraclassCorrelations => [.. State.Intraclass];

    /// <summary>What to read of a file of new rows. A prediction may do without some of it.</summary>
    public ColumnRequest Columns => NewRows.ColumnsOf(model.Ir, State);

    /// <summary>Of the coefficients of all responses' means, in order.</summary>
    public ImmutableArray<ImmutableArray<double>> Covariance =>
        Matrix
            .BlockDiagonal([.. State.Responses.Select((response, r) => ShownRows(Ir.Responses[r], response))])
            .Sandwich(State.FixedCovariance.Covariance)
            .Symmetrised()
            .ToRows();

    internal SavedState State { get; }

    /// <exception cref="DiagnosticException">
    /// The rows lack a column, or hold a level of a factor that the fit has not seen.
    /// </exception>
    public Answer<ResponsePredictions> Predict(Table rows, PredictionRequest request, int threads = 1) =>
        Predictor.Run(model, State, Chosen(request.Response), rows, request, new Workers(threads));

    /// <summary>What the exponential of one of a response's coefficients is.</summary>
    public RatioKind RatioOf(int response)
    {
        var ir = Ir.Responses[response];
        var ratio = new LinkScale(ir, model.Kernels[ir.Link.KernelKey], State.Responses[response].Family).Ratio();

        // An ordinal η enters with a minus sign, which only the odds of a higher category undo.
        return ir.Family.Outcomes == OutcomeKind.Categories && ratio != RatioKind.OddsRatio ? RatioKind.None : ratio;
    }

    /// <summary>
    /// Thresholds stand in for the intercept, and a curve shows its coefficients among its predictors.
    /// </summary>
    private static Matrix ShownRows(ResponseIr response, ResponseState own)
    {
        int count = own.Kept.Length - own.Coding.Penalised;
        int hidden =
            response.Curve is not null ? count
            : response.Family.Outcomes == OutcomeKind.Categories ? 1
            : 0;
        return own.ToUser.Slice(hidden, 0, count - hidden, own.Kept.Length);
    }

    /// <summary>Each term in each response, and then across the responses that share it.</summary>
    public ImmutableArray<TermTest> TestTerms() => [.. TermTests.Of(model.Ir, State)];

    /// <exception cref="DiagnosticException">The request names what the model does not have.</exception>
    public Answer<MarginalMeans> Means(MeansRequest request) =>
        MeansBuilder.Of(model, State, Chosen(request.Response), request);

    /// <exception cref="DiagnosticException">There is no such response.</exception>
    public int[] Chosen(string? response)
    {
        string[] names = [.. model.Ir.Responses.Select(own => own.Name)];
        int[] chosen = [.. Enumerable.Range(0, names.Length).Where(r => response is null || names[r] == response)];
        return chosen.Length > 0
            ? chosen
            : throw new DiagnosticException(AnswerProblems.UnknownName("response", response!, names));
    }
}
