use super::{Form::*, Meaning::*, *};

fn check(form: Form, expected: Meaning, names: &str) {
    for name in names.split(' ') {
        assert_eq!(Name::new(name, form).meaning(), expected, "{name}");
    }
}

#[test]
fn matrices_are_known_by_their_words() {
    check(
        Matrix,
        Camera(Role::Projection),
        "projectionMat PROJECTION_MATRIX u_projTrans camera.projection mProj viewToClip",
    );
    check(Matrix, Camera(Role::View), "u_view unity_MatrixV uCameraRotation worldToCamera camera.view mView");
    check(Matrix, Camera(Role::ModelView), "modelview uMV mvmatrix u_worldView");
    check(Matrix, Camera(Role::ViewProjection), "u_projViewTrans hlslcc_mtx4x4unity_MatrixVP clipFromWorld");
    check(Matrix, Camera(Role::ModelViewProjection), "gtf_ModelViewProjectionMatrix mvp worldviewproj");
    check(Matrix, Camera(Role::InverseView), "u_viewInverse cameraToWorld cameraWorldMatrix");
    check(Matrix, Camera(Role::Normal), "modelViewInverseTranspose");
    check(Matrix, Doubtful(Role::Projection), "uP waterProjection");
    check(Matrix, NormalMatrix, "normalMatrix czm_normal uNMatrix");
    check(Matrix, Model, "world uModelMatrix unity_ObjectToWorld u_worldInverseTranspose uM");
    check(Matrix, LightCamera, "lightViewProjection u_shadowMapProjViewTrans");
    check(Matrix, Other, "uBones lightMatrix0 czm_viewportTransformation uvTransform unity_WorldToShadow");
    check(Matrix, Unknown, "preview reviewMatrix u_matrix transform");
}

#[test]
fn vectors_and_scalars_are_known_by_their_words() {
    check(
        Vector,
        Camera(Role::EyePosition),
        "cameraPosition vEyePosition eye _WorldSpaceCameraPos u_viewWorldPosition campos",
    );
    check(Vector, Camera(Role::EyeDirection), "u_cameraUp viewDir");
    check(Vector, Doubtful(Role::Custom), "lightPositionEye");
    check(Vector, Unknown, "u_lightWorldPosition cameraParams previewPosition");
    check(Vector, Other, "uViewport eyeColor");
    check(Scalar, Camera(Role::EyeIndex), "EYE_INDEX isLeftEye viewIndex");
    check(Scalar, Unknown, "uPerspective cameraNear eyeSeparation leftView");
}
