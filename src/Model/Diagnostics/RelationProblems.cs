using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Pedigrees, trees and kinship matrices, and what cannot be done with the levels that they relate.</summary>
internal static class RelationProblems
{
    public static readonly DiagnosticKind Misplaced = new(
        "CIM1500",
        Severity.Error,
        "These levels cannot be related",
        "A cluster takes one of `pedigree`, `tree` and `kinship`, and its components must then be normal: relatives share their components, so no level can have a scale of its own. "
            + "For a second kind of relationship, or for heavy tails beside one, copy the column with `let` and use the copy as another cluster."
    );

    public static readonly DiagnosticKind BadPedigree = new(
        "CIM2500",
        Severity.Error,
        "The pedigree is not sound",
        "The first three columns of a pedigree are the animal and its parents. The rows may be in any order, but an animal has only one, and cannot descend from itself. "
            + "An unknown parent is `0`, `NA` or an empty cell."
    );

    public static readonly DiagnosticKind BadTree = new(
        "CIM2501",
        Severity.Error,
        "The tree is not sound",
        "The file must hold one rooted tree in the Newick format, as in `((a:1,b:1):2,c:3);`. Every tip needs a label of its own, and every branch a length that is not negative."
    );

    public static readonly DiagnosticKind BadKinship = new(
        "CIM2502",
        Severity.Error,
        "The kinship matrix is no covariance matrix",
        "The file must be a square table with the levels' labels as its header, and usually again in its first column. "
            + "The matrix must be complete, symmetric, and without a negative eigenvalue. A matrix of distances, or the inverse of a kinship matrix, is something else."
    );

    public static readonly DiagnosticKind SingularKinship = new(
        "CIM2503",
        Severity.Warning,
        "The kinship matrix is singular",
        "A matrix from centred markers is always singular, as is one with clones or with fewer markers than levels. The equations need its inverse, so a small number was added to its diagonal. "
            + "That gives each level a small independent part, and moves that share of the cluster's variance out of the residual's."
    );

    public static readonly DiagnosticKind UnlistedParents = new(
        "CIM2504",
        Severity.Warning,
        "Some parents have no row in the pedigree",
        "Such a parent counts as a founder. In a pedigree that lists its other founders it may be a misspelt label, which cuts a family in two, or a code for an unknown parent, which makes strangers half sibs."
    );

    public static readonly DiagnosticKind UnknownLevel = new(
        "CIM3500",
        Severity.Error,
        "A level is not among the related ones",
        "Every level that has data must be in its cluster's pedigree, tree or kinship matrix. Labels match as they are written, or as numbers, or with underscores for spaces."
    );

    public static readonly DiagnosticKind TooFewRowsKind = new(
        "CIM4500",
        Severity.Error,
        "Related levels have too few rows for the conditional method",
        "The conditional method first estimates each level from its own rows, and only then brings in the relationships. It needs two rows for each of a level's terms on average. "
            + "A likelihood lets relatives stand in for each other, and works with one record for each animal."
    );

    public static readonly DiagnosticKind NoResidualKind = new(
        "CIM4501",
        Severity.Warning,
        "The relationships explain all the spread",
        "The likelihood is highest without any residual variance: the heritability, or Pagel's λ on a tree, is estimated as one. "
            + "The coefficients are then those of generalised least squares under the relationships alone, and their standard errors take that as known. "
            + "Where relatives also share an environment, such as a nest or a mother, a cluster for that may be missing."
    );

    public static Diagnostic NoResidual(ResponseIr response, ClusterIr cluster) =>
        NoResidualKind.At(
            response.Span,
            $"the related levels of `{cluster.Name}` take all the spread of `{response.Name}`, so its dispersion is as good as zero and has no interval",
            "if relatives also share an environment, add that as a cluster"
        );

    public static Diagnostic Plateau(ResponseIr response, ClusterIr cluster) =>
        IntegralProblems.Plateau(response) with
        {
            Cure =
                $"the relationships in `{cluster.Name}` explain every outcome, which is a heritability of one: more records are needed to bound it",
        };

    public static Diagnostic TooFewRows(
        MethodIr method,
        ResponseIr response,
        ClusterIr cluster,
        int rows,
        int levels
    ) =>
        TooFewRowsKind.At(
            method.Span ?? cluster.Span,
            $"`conditional` does not take the related levels of `{cluster.Name}`, as {Count(levels)} of them share only {Count(rows, "row")} of `{response.Name}`",
            "use the default method, or `method laplace(reml = true)`"
        );
}
