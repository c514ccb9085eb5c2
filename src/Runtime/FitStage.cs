namespace CondInf;

/// <summary>The stages of a fit, in their order.</summary>
public enum FitStage
{
    /// <summary>Reading the file, or taking in the columns.</summary>
    Reading,

    /// <summary>Evaluating the formulas, and checking the design.</summary>
    Preparing,

    /// <summary>Searching for the estimates.</summary>
    Estimating,

    /// <summary>Working out the standard errors, intervals, checks and predictions.</summary>
    Summarising,
}
