using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What the sites read and write of one response's rows, by place.</summary>
internal sealed class PlacedRows(ResponseRows rows)
{
    /// <summary>The part of η that the site's t does not hold.</summary>
    public double[] Residuals { get; } = new double[rows.Count];

    /// <summary>The kernel's further inputs, column after column.</summary>
    public double[] Inputs { get; } = new double[(long)rows.Count * (rows.Predictors.Length + rows.Covariates.Length)];

    /// <summary>Each row's mean score in η, and then in each other predictor.</summary>
    public double[][] Scores { get; } = Indices(1 + rows.Predictors.Length).Map(_ => new double[rows.Count]);

    public FamilyParameters Family { get; set; }
}
