namespace EqSim.Equations;

/// <summary>Division of whole numbers by a positive one.</summary>
internal static class WholeDivision
{
    public static long Floor(long value, long divisor) => (value / divisor) - (value % divisor < 0 ? 1 : 0);

    public static long CommonDivisor(long first, long second) =>
        second == 0 ? Math.Abs(first) : CommonDivisor(second, first % second);
}
