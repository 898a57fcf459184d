namespace EqSim.Equations;

/// <summary>The diagnostics of models that go beyond a limit.</summary>
public static class LimitCodes
{
    /// <summary>An array, a string or the model is larger than can be translated.</summary>
    public const int TooLarge = 2201;

    /// <summary>Definitions or expressions build on each other more deeply than the compiler follows.</summary>
    public const int TooDeep = 2202;

    /// <summary>Translating takes far more work than the size of the model explains.</summary>
    public const int TooMuchWork = 2203;

    /// <summary>The translation has used up the memory.</summary>
    public const int TranslationOutOfMemory = 2204;

    /// <summary>The run has used up the memory.</summary>
    public const int RunOutOfMemory = 5520;
}
