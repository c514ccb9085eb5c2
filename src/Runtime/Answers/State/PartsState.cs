using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>What a response with <see cref="ResponseIr.HasParts"/> keeps of its fit beyond η.</summary>
/// <param name="Predictors">One for each beside η. Those of the thresholds are unused.</param>
/// <param name="Moves">
/// A row for each of their coefficients in our bases: how far it moves along each axis of the optimum.
/// </param>
/// <param name="Thresholds">For η with its intercept. Empty unless the response is ordinal.</param>
/// <param name="Following">
/// For each cluster, a row for each entry of each level's u: how E[u | data] follows each of those coefficients at a
/// given β.
/// </param>
internal sealed record PartsState(
    PredictorState[] Predictors,
    Matrix Moves,
    double[] ShapeMoves,
    string[] Categories,
    double[] Thresholds,
    Matrix ThresholdMoves,
    Matrix[] Following
)
{
    /// <summary>
    /// The fit as if one predictor were the response's only one, so that tests and grids take it as they take η.
    /// </summary>
    /// <param name="predictor">From one.</param>
    public static (ModelIr Model, SavedState State) View(ModelIr model, SavedState state, int response, int predictor)
    {
        var own = state.Responses[response];
        var parts = own.Parts!;
        var ir = model.Responses[response].Predictors[predictor - 1];
        ResponseState[] responses = [.. state.Responses];
        responses[response] = parts.Predictors[predictor - 1].InPlaceOf(own);
        return (
            model with
            {
                Responses = model.Responses.SetItem(
                    response,
                    ResponseParts.Only(model.Responses[response], ir.Fixed, ir.Offsets)
                ),
            },
            state with
            {
                Responses = responses,
                FixedCovariance = new CoefficientCovariance(parts.Moves.Gram(), []),
            }
        );
    }
}

/// <summary>The members of a <see cref="ResponseState"/> that belong to a formula.</summary>
/// <param name="First">Where its coefficients start in <see cref="PartsState.Moves"/>.</param>
internal sealed record PredictorState(double[] Fixed, int First, Matrix ToUser, int[] Kept, Alias[] Aliases)
{
    public ResponseState InPlaceOf(ResponseState response) =>
        response with
        {
            Coding = response.Coding with { Periods = null, Penalised = 0 },
            Fixed = Fixed,
            First = First,
            ToUser = ToUser,
            Kept = Kept,
            Aliases = Aliases,
            Parts = null,
        };
}
