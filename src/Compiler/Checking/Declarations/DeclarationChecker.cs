using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Checks a family, a link or a distribution, as far as that can be done without running it.</summary>
internal sealed class DeclarationChecker(DeclarationSyntax declaration, bool isBuiltIn, Reporter reporter)
{
    private static readonly string[] DistributionClauses = ["log_cdf", "log_survival"];

    private NameSyntax Name => declaration.Name;

    /// <param name="checkLink">Throws if there is no link of that name.</param>
    public Definition? Check(Action<NameSyntax> checkLink)
    {
        if (declaration.Block is not { } block)
        {
            throw Reporter.Fail(
                DeclarationErrors.MissingClause,
                declaration.Span,
                $"this declares a new {declaration.Keyword} `{Name.Text}`, but has no block",
                declaration.Keyword == "distribution"
                    ? $"to use it, write `random id ~ {Name.Text}`"
                    : $"to use it, put it in the braces of a response: `response y ~ x {{ {declaration.Keyword} {Name.Text} }}`"
            );
        }
        if (block.Clauses.Length > Limits.Clauses)
            throw new DiagnosticException(
                Limits.Exceeded(
                    Name.Span,
                    "the number of clauses in this declaration",
                    block.Clauses.Length,
                    Limits.Clauses,
                    "simplify it"
                )
            );
        return !block.Broken.IsEmpty
            ? null
            : declaration.Keyword switch
            {
                "family" => Family(new(declaration, reporter, "parameter", "let"), checkLink),
                "link" => Link(new(declaration, reporter, "let")),
                _ => Law(new(declaration, reporter, "parameter", "let", "atom")),
            };
    }

    private FamilyDefinition? Family(DeclarationBody body, Action<NameSyntax> checkLink)
    {
        var support = Ranges.Real;
        var outcomes = OutcomeKind.Continuous;
        double? dispersion = null;
        bool frequencies = false;
        NameSyntax? link = null;
        body.Clauses.Read("outcomes", value =>
            outcomes = (OutcomeKind)
                Constants.Choice(value, "continuous", "counts", "proportions", "angles", "categories")
        );
        body.Clauses.Read("link", value =>
        {
            link = Constants.Word(value);
            checkLink(link);
        });

        if (outcomes == OutcomeKind.Categories)
            return Categories(body, link);
        body.Clauses.Read("support", value => support = Constants.Interval(value));
        body.Clauses.Read("dispersion", value => dispersion = Constants.Number(value, "dispersion", Ranges.Positive));
        body.Clauses.Read("weights", value => frequencies = Constants.Choice(value, "precisions", "frequencies") == 1);

        body.Define("y", Symbol.Y, support);
        body.Define("mu", Symbol.Mu, support);
        body.Define("lambda", Symbol.Lambda, Ranges.Positive);
        var parameters = body.DefineParameters();
        body.DefineLets();
        var deviance = body.Formula("deviance", "lambda");
        var normaliser = body.Formula("normaliser", "mu");
        var density = body.Formula("log_density");
        var information = body.Formula("information", "y");
        var distribution = Distribution(body);
        var mean = body.Formula("mean", "y");
        body.Clauses.Finish();

        if (density is not null && (deviance ?? normaliser) is not null)
            reporter.Add(
                ModelErrors.Repeated.At(
                    body.Clauses["log_density"]!.Span,
                    "a log density takes the place of both the deviance and the normaliser",
                    "keep one of the two forms"
                )
            );
        if (frequencies && outcomes == OutcomeKind.Proportions)
            reporter.Add(
                ModelErrors.FamilyMismatch.At(
                    body.Clauses["weights"]!.Span,
                    "the weights of a proportion are its trials",
                    "remove this clause"
                )
            );
        body.Require(body.Clauses["support"] is not null, "support", "support (0, inf)");
        body.Require((deviance ?? density) is not null, "deviance or log density", "deviance (y - mu)^2");
        body.Require((normaliser ?? density) is not null, "normaliser", "normaliser -log(2 * pi * lambda) / 2");
        body.Require(
            (deviance ?? information) is not null,
            "information, which cannot be derived from a log density",
            "information 1 / mu^2"
        );
        body.Require(link is not null, "default link", "link log");
        if (!body.IsSound)
            return null;

        var graph = body.Graph;
        var value = density
            ?? graph.Scale(-0.5, graph.Divide(deviance!, graph.Variable(Symbol.Lambda, Ranges.Positive)));
        var ir = new FamilyIr(
            Name.Text,
            support,
            outcomes,
            HasDeviance: deviance is not null,
            parameters.Count > 0 ? parameters[0] : null
        )
        {
            HasFrequencyWeights = frequencies,
            HasOwnMean = mean is not null,
        };
        return new(
            ir,
            value,
            normaliser ?? graph.Constant(0),
            information,
            dispersion,
            link!.Text,
            body.TextWithout(DistributionClauses),
            Name.Span,
            isBuiltIn
        )
        {
            Mean = mean,
            Parameters = [.. parameters],
            Distribution = distribution,
        };
    }

    /// <summary>Either tail gives the other, though it then loses its digits where it is small.</summary>
    private static DistributionFunction? Distribution(DeclarationBody body)
    {
        var (cdf, survival) = (body.Formula("log_cdf"), body.Formula("log_survival"));
        return cdf is null && survival is null
            ? null
            : new(
                cdf ?? body.Graph.LogComplement(survival!),
                survival ?? body.Graph.LogComplement(cdf!),
                string.Join('\n', DistributionClauses.Select(clause => body.Clauses[clause]?.Span.Text))
            );
    }

    /// <summary>
    /// The inverse link is the distribution function of a latent variable, so there is nothing more to declare.
    /// </summary>
    private FamilyDefinition? Categories(DeclarationBody body, NameSyntax? link)
    {
        body.Clauses.Finish();
        foreach (string listed in (string[])["parameter", "let"])
            body.ForEach(listed, clause =>
                throw Reporter.Fail(
                    ModelErrors.Misplaced,
                    clause.Span,
                    "a family of categories is given by its link alone",
                    "remove this clause"
                )
            );
        body.Require(link is not null, "default link", "link logit");
        var ir = new FamilyIr(
            Name.Text,
            new(1, double.PositiveInfinity, IncludesLow: true),
            OutcomeKind.Categories,
            HasDeviance: false,
            Shape: null
        );
        var nothing = body.Graph.Constant(0);
        return body.IsSound ? new(ir, nothing, nothing, null, 1, link!.Text, body.Text, Name.Span, isBuiltIn) : null;
    }

    private LinkDefinition? Link(DeclarationBody body)
    {
        var domain = Ranges.Real;
        body.Clauses.Read("domain", value => domain = Constants.Interval(value));
        body.Define("mu", Symbol.Mu, domain);
        body.Define("eta", Symbol.Eta, Ranges.Real);
        body.DefineLets();
        var function = body.Formula("function", "eta");
        var inverse = body.Formula("inverse", "mu");
        body.Clauses.Finish();

        body.Require(function is not null, "function", "function log(mu)");
        body.Require(inverse is not null, "inverse", "inverse exp(eta)");
        return body.IsSound ? new(Name.Text, domain, function!, inverse!, body.Text, Name.Span, isBuiltIn) : null;
    }

    private ScaleLawDefinition? Law(DeclarationBody body)
    {
        body.Define("s", Symbol.Scale, Ranges.Positive);
        var parameters = body.DefineParameters();
        body.DefineLets();
        List<Atom> atoms = [];
        body.ForEach("atom", clause =>
            clause.Phrases.ElementAtOrDefault(1)?.Word.Hole?.Offer("clause", ["probability"])
        );
        body.ForEach("atom", clause =>
            atoms.Add(
                clause.Phrases
                    is [{ Argument.Name: null }, { Word.Text: "probability", Argument: { Name: null } probability }]
                    ? new(body.Math.Check(clause.Value, "s"), body.Math.Check(probability.Value, "s"))
                    : throw DeclarationBody.Malformed(clause, "atom 9 probability 0.1")
            )
        );
        var density = body.Formula("log_density");
        body.Clauses.Finish();

        if (density is not null && atoms.Count > 0)
            reporter.Add(
                ModelErrors.Repeated.At(
                    body.Clauses["log_density"]!.Span,
                    "a distribution has a log density or atoms, not both",
                    "keep one of the two forms"
                )
            );
        body.Require(density is not null || atoms.Count > 0, "log density or atoms", "log_density -s");
        return body.IsSound
            ? new(Name.Text, [.. parameters], density, [.. atoms], body.Text, Name.Span, isBuiltIn)
            : null;
    }
}
