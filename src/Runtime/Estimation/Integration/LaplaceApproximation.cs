using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>h(û) - ½ log |H|, at the joint mode û of normal components.</summary>
internal sealed class LaplaceApproximation : IIntegrator
{
    private readonly Problem problem;
    private readonly Pirls pirls;
    private readonly ImplicitGradient implicitGradient;

    /// <param name="start">Any linearisation of each response.</param>
    public LaplaceApproximation(Problem problem, ParameterLayout layout, ImmutableArray<Linearisation> start)
    {
        this.problem = problem;
        Equations = problem.Equations(withFixed: false);
        pirls = new Pirls(problem, Equations);
        implicitGradient = new ImplicitGradient(problem, Equations, layout);
        Modes = new ConditionalModes(new double[Equations.Unknowns.Count], start, 0);
    }

    /// <summary>In u alone. The integrators that follow this one share them.</summary>
    public MixedModelEquations Equations { get; }

    public double ValueTolerance => 0;

    public double KernelCalls => problem.Observations;

    public ConditionalModes Modes { get; private set; }

    public double Integrate(ParameterValues parameters, LikelihoodGradient gradient)
    {
        if (pirls.Find(parameters, Modes) is not var (modes, factor))
            return double.NaN;
        Modes = modes;
        implicitGradient.AddLaplace(parameters, modes, factor, gradient);
        return modes.Value - ((factor.LogDeterminant - problem.Components.LogPrecision) / 2);
    }

    public Posterior[]? Posteriors(ParameterValues parameters)
    {
        if (pirls.Find(parameters, Modes) is not var (modes, factor))
            return null;
        Modes = modes;
        return problem.Components.Clusters.Map(cluster =>
            Posterior.From(Equations.Unknowns, factor.SelectedInverse(), cluster.Index, modes.Unknowns)
        );
    }

    /// <summary>X'V⁻¹X of the working model at the last mode: X'WX less what the components take from it.</summary>
    public Matrix FixedInformation(ParameterValues parameters)
    {
        var responses = problem.Responses;
        double[][] products = responses.Map(
            (rows, r) => Linearisation.At(rows, Modes.Models[r].Centre, parameters.Families[r]).Products
        );
        var factor = pirls.Factor(parameters, products)
            ?? throw new DiagnosticException(FitErrors.Breakdown("the start of the likelihood"));
        List<double[]> lines = [];
        for (int response = 0; response < responses.Length; response++)
        {
            var own = responses[response];
            for (int column = 0; column < own.Fixed.Width; column++)
            {
                // M'Wx for this column, and the components that it would be taken for.
                double[][] crossed = responses.Map(rows => new double[rows.CoefficientCount]);
                crossed[response][own.Fixed.Offset + column] = 1;
                crossed[response] = own.Multiply(products[response], crossed[response]);
                double[] unknowns = factor.Solve(Equations.Gather(crossed, parameters.Lambdas));
                double[][] taken = Equations.Scatter(unknowns, parameters.Lambdas);
                double[][] line = responses.Map(
                    (rows, r) =>
                        Simd.Subtract(rows.Fixed.Of(crossed[r]), rows.Fixed.Of(rows.Multiply(products[r], taken[r])))
                );
                lines.Add(line.Flatten());
            }
        }
        return new Matrix(lines.Count, lines.Count, lines.ToArray().Flatten());
    }
}
