using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The residuals of a model that is Gaussian throughout, with the covariance R = DCD: the variances of each
/// <see cref="ResidualScale"/>, and correlations within blocks. The parameters follow the components': first those of
/// the correlations, and then those of the variances.
/// </summary>
internal sealed class NormalResiduals
{
    public NormalResiduals(ModelDesign design, ImmutableArray<ResponseRows> responses, int first)
    {
        Parameters = first;
        Correlations = design.Correlations.Map(own =>
        {
            var correlation = new ResidualCorrelation(own, CorrelationLaw.Of(own), Parameters);
            Parameters += correlation.Law.Parameters;
            return correlation;
        });
        Responses = responses.Map((_, r) => new CentredResponse(responses, r));
        Scales = responses.Map(
            (rows, r) =>
            {
                var scale = new ResidualScale(rows, Responses[r].Places, Parameters);
                Parameters += scale.Parameters;
                return scale;
            }
        );
        FixedCount = responses.Sum(rows => rows.Fixed.Width);
        Pieces = new ResidualPieces(design);
    }

    /// <summary>All of them, the components' too.</summary>
    public int Parameters { get; private set; }

    public int FixedCount { get; }

    public ResidualCorrelation[] Correlations { get; }

    public ResidualScale[] Scales { get; }

    public CentredResponse[] Responses { get; }

    public ResidualPieces Pieces { get; }

    /// <summary>The pieces with their data, as the likelihood reads them.</summary>
    public PieceData Data => field ??= PieceData.Of(Pieces, Responses, Scales, FixedCount);

    /// <summary>The pairs of levels that share a piece.</summary>
    public LevelLinks[] Links => field ??= FindLinks();

    /// <summary>The correlations of each pattern.</summary>
    public Matrix[] CorrelationsAt(double[] x) =>
        Pieces.Matrices((k, positions) => Correlations[k].Law.Matrices(Correlations[k].Of(x), positions));

    private LevelLinks[] FindLinks()
    {
        Dictionary<(int, int), HashSet<long>> pairs = [];
        List<(int Cluster, int Level)> met = [];
        foreach (var piece in Pieces.All)
        {
            met.Clear();
            foreach (var member in Pieces.MembersOf(piece))
            {
                var response = Responses[member.Response];
                foreach (var terms in response.Random)
                {
                    var level = (terms.Group.Cluster, terms.Group.LevelOfRow![response.Places[member.Row]]);
                    if (!met.Contains(level))
                        met.Add(level);
                }
            }
            met.Sort();
            for (int a = 0; a < met.Count; a++)
            {
                for (int b = a + 1; b < met.Count; b++)
                {
                    if (!pairs.TryGetValue((met[a].Cluster, met[b].Cluster), out var known))
                        pairs[(met[a].Cluster, met[b].Cluster)] = known = [];
                    known.Add((met[a].Level * (long)int.MaxValue) + met[b].Level);
                }
            }
        }
        List<LevelLinks> links = [];
        foreach (var ((first, second), known) in pairs)
        {
            long[] keys = [.. known];
            links.Add(
                new LevelLinks(
                    first,
                    keys.Map(key => (int)(key / int.MaxValue)),
                    second,
                    keys.Map(key => (int)(key % int.MaxValue))
                )
            );
        }
        return [.. links];
    }
}
