using System.Runtime.CompilerServices;
using CondInf.Data.Related;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>Reads the file that relates a cluster's levels.</summary>
internal static class RelationshipFiles
{
    /// <summary>A study builds a design for every replicate, and reads the file again only if it has changed.</summary>
    private static readonly ConditionalWeakTable<RelationIr, Loaded> Known = [];

    /// <exception cref="DiagnosticException">The file cannot be read, or is not sound.</exception>
    public static Relationship Read(RelationIr relation)
    {
        string path = relation.Location;
        var changed = File.Exists(path) ? File.GetLastWriteTimeUtc(path) : default;
        if (Known.TryGetValue(relation, out var known) && known.Changed == changed)
            return known.Relationship;
        ImmutableArray<Diagnostic> Placed(ImmutableArray<Diagnostic> found) =>
            [.. found.Select(diagnostic => InOwnTerms(diagnostic, relation))];
        try
        {
            var read = relation.Kind switch
            {
                RelationKind.Pedigree => AdditiveRelationship.Of(PedigreeFile.Read(path)),
                RelationKind.Tree => BrownianMotion.On(TreeFile.Read(path), $"`{path}`"),
                RelationKind.Kinship => GivenKinship.Of(KinshipFile.Read(path)),
            };
            read = read with { Warnings = Placed(read.Warnings) };
            Known.AddOrUpdate(relation, new Loaded(changed, read));
            return read;
        }
        catch (DiagnosticException failure)
        {
            throw new DiagnosticException(Placed(failure.Diagnostics));
        }
    }

    /// <summary>The reader of tables may advise a setting of the <c>data</c> statement, which this file has none of.</summary>
    private static Diagnostic InOwnTerms(Diagnostic diagnostic, RelationIr relation) =>
        diagnostic with
        {
            Span = diagnostic.Span ?? relation.Span,
            Cure = diagnostic.Cure.Contains("`data` statement", StringComparison.Ordinal)
                ? $"correct the {relation.Noun}, and save it as a plain table in UTF-8"
                : diagnostic.Cure,
        };

    private sealed record Loaded(DateTime Changed, Relationship Relationship);
}
