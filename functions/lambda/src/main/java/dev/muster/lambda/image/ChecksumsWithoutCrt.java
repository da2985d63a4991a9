package dev.muster.lambda.image;

import com.oracle.svm.core.annotate.Substitute;
import com.oracle.svm.core.annotate.TargetClass;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.checksums.SdkChecksum;
import software.amazon.awssdk.checksums.spi.ChecksumAlgorithm;

/** These methods of the SDK refer to its optional C runtime, which the image lacks. DynamoDB needs none of them. */
@TargetClass(className = "software.amazon.awssdk.checksums.internal.ChecksumProvider")
final class ChecksumsWithoutCrt {
    private ChecksumsWithoutCrt() {}

    /** Null makes the SDK use its Java implementation. */
    @Substitute
    static @Nullable SdkChecksum createCrtCrc32C() {
        return null;
    }

    @Substitute
    @SuppressWarnings("DoNotCallSuggester") // Only the SDK calls it.
    static SdkChecksum crc64NvmeCrtImplementation() {
        throw new IllegalStateException("CRC64 needs the AWS C runtime");
    }

    @Substitute
    @SuppressWarnings("DoNotCallSuggester") // Only the SDK calls it.
    static SdkChecksum crtXxHash(ChecksumAlgorithm algorithm) {
        throw new IllegalStateException(algorithm + " needs the AWS C runtime");
    }
}
